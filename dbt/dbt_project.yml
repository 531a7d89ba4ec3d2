name: offing
version: "0.1.0"
profile: offing

flags:
  send_anonymous_usage_stats: false

# A run builds twice: `tag:sites` before the Python steps, and `tag:results` after them.
# `tag:calibration` comes earlier still, since a site may use a calibrated curve.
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
      +tags: sites
    calibration:
      +schema: intermediate
      +materialized: table
      +tags: calibration
    marts:
      +materialized: table
      +contract: {enforced: true}
      +persist_docs: {relation: true, columns: true}
      sites:
        +tags: sites
      results:
        +tags: results
      calibration:
        +tags: results
