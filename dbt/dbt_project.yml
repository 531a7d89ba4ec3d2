name: offing
version: "0.2.0"
profile: offing

flags:
  send_anonymous_usage_stats: false

# Each step builds the models of one tag: `tag:sites` before scenarios and frontiers, and `tag:results` after them.
# `tag:calibration` comes earlier still, since a site may use a calibrated curve.
# `tag:grid` and `tag:inflow` prepare the inputs of `expand` and `forecast`.
# A run leaves a folder's marts empty, and builds nothing for them, if no table of the file `empty_without` has rows.
seeds:
  offing:
    +schema: seeds
    +tags: sites

models:
  offing:
    staging:
      +schema: staging
      +materialized: view
      +tags: sites
    intermediate:
      +schema: intermediate
      +materialized: table
      sites: {+tags: sites}
      power: {+tags: sites}
      scenarios: {+tags: sites}
      wakes: {+tags: sites}
      demand: {+tags: sites}
      checks: {+tags: sites}
      generated: {+tags: results}
      plans: {+tags: [grid, results]}
      calibration: {+tags: calibration}
      power_system: {+tags: grid}
      inflow: {+tags: inflow}
      what_if: {+tags: results}
    marts:
      +materialized: table
      +contract: {enforced: true}
      +persist_docs: {relation: true, columns: true}
      sites: {+tags: sites}
      scenarios: {+tags: results}
      frontiers: {+tags: results}
      supply: {+tags: results}
      study: {+tags: results}
      wide: {+tags: results}
      calibration: {+tags: results, +meta: {empty_without: _lake_calibration.yml}}
      power_system: {+tags: results, +meta: {empty_without: _lake_power_system.yml}}
      inflow: {+tags: results, +meta: {empty_without: _lake_inflow.yml}}
      what_if: {+tags: results, +schema: what_if, +meta: {empty_without: _lake_what_if.yml}}
