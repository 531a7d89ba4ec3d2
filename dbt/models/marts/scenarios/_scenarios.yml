models:
  - name: scenario_sets
    description: One row per scenario set.
    data_tests:
      - key: {arguments: {columns: [scenario_set]}}
      - bounds:
          name: bounds_scenario_sets
          arguments:
            conditions:
              - scenarios >= 0
              - dropped_steps >= 0
              - step_hours between 1 and 24
    columns:
      - name: scenario_set
        data_type: varchar
        description: "The scenario set: history, holdout or a name from the study."
      - {name: method, data_type: varchar, description: history for real steps; else the generator.}
      - {name: step_hours, data_type: integer, description: Length of one scenario.}
      - {name: scenarios, data_type: integer, description: How many it holds.}
      - {name: dropped_steps, data_type: integer, description: Real steps left out because a feasible site lacks them.}
      - {name: seed, data_type: integer, description: The seed of a generated set.}
      - name: is_simulated
        data_type: boolean
        description: True for a generated set, and for history of a simulated source.
      - {name: is_held_out, data_type: boolean, description: "True for holdout, and for each NAME_holdout."}
      - name: keeps_time
        data_type: boolean
        description: False where each day is drawn on its own, so that the set has no lulls or years to speak of.

  - name: scenarios
    description: One row per scenario and feasible site.
    data_tests:
      - key: {arguments: {columns: [scenario_set, scenario, site_id]}, config: {tags: [reads_every_step]}}
      - bounds:
          name: bounds_scenarios
          config: {tags: [reads_every_step]}  # a run tests what it is a view of instead
          arguments:
            conditions:
              - capacity_factor between 0 and 1.25
              - capacity_factor is not null
    columns:
      - name: scenario_set
        data_type: varchar
        description: "The scenario set: history, holdout or a name from the study."
      - {name: scenario, data_type: integer, description: "The step within the set, from 0, in time order."}
      - {name: site_id, data_type: varchar, description: "The site, as in sites."}
      - {name: capacity_factor, data_type: double, description: "Net output over rated power, as a mean over the step."}

  - name: scenario_steps
    description: One row per scenario, with its place in the calendar.
    data_tests:
      - key: {arguments: {columns: [scenario_set, scenario]}}
      - bounds:
          name: bounds_scenario_steps
          arguments:
            conditions:
              - month between 1 and 12
              - day_of_year between 1 and 366
    columns:
      - name: scenario_set
        data_type: varchar
        description: "The scenario set: history, holdout or a name from the study."
      - {name: scenario, data_type: integer, description: "The step within the set, from 0, in time order."}
      - {name: time, data_type: timestamp, description: "Start of a real step, UTC; NULL for a generated one."}
      - {name: year, data_type: integer, description: "The calendar year, or a generated year from 0."}
      - {name: month, data_type: integer, description: "The month, 1 to 12."}
      - {name: day_of_year, data_type: integer, description: From 1. A generated year has 365 days.}
      - {name: local_time, data_type: timestamp, description: "Its start in the study's day_timezone, which year and month follow."}

  - name: scenario_monthly_means
    description: One row per scenario set, site and month.
    data_tests:
      - key: {arguments: {columns: [scenario_set, site_id, month]}}
      - bounds:
          name: bounds_scenario_monthly_means
          arguments:
            conditions:
              - mean_capacity_factor between 0 and 1.25
    columns:
      - name: scenario_set
        data_type: varchar
        description: "The scenario set: history, holdout or a name from the study."
      - {name: site_id, data_type: varchar, description: "The site, as in sites."}
      - {name: month, data_type: integer, description: "The month, 1 to 12."}
      - {name: scenarios, data_type: integer, description: How many scenarios fall in the month.}
      - {name: mean_capacity_factor, data_type: double, description: Their mean.}

  - name: scenario_fleet_output
    description: "One row per scenario: the output of a fleet with equal MW of each technology, spread evenly over its sites."
    data_tests:
      - key: {arguments: {columns: [scenario_set, scenario]}}
      - bounds:
          name: bounds_scenario_fleet_output
          arguments:
            conditions:
              - output_pu between 0 and 1.251
    columns:
      - name: scenario_set
        data_type: varchar
        description: "The scenario set: history, holdout or a name from the study."
      - {name: scenario, data_type: integer, description: "The step within the set, from 0, in time order."}
      - {name: output_pu, data_type: double, description: Output over installed power.}

  - name: scenario_scores
    description: One row per daily scenario set, real set and metric.
    data_tests:
      - key: {arguments: {columns: [scenario_set, compared_with, metric]}}
      - bounds:
          name: bounds_scenario_scores
          arguments:
            conditions:
              - isfinite(value)
    columns:
      - name: scenario_set
        data_type: varchar
        description: "The scenario set: history, holdout or a name from the study."
      - name: compared_with
        data_type: varchar
        description: "The real set that it is compared with: history or holdout."
      - name: metric
        data_type: varchar
        description: >
          What is measured. site_mean_max_error and site_mean_bias: the largest and the mean error in a site's mean.
          monthly_mean_max_error: the largest in a site's mean for a month.
          covariance_error: the relative error over all pairs of sites, by the Frobenius norm.
          cross_technology_correlation_error: the largest error in the correlation of two technologies.
          fleet_cvar_error and fleet_cvar_bias: the median size, and the median, of the relative error in the CVaR of
          200 random fleets of up to 8 sites.
          lag1_autocorrelation and lag1_autocorrelation_error: how like the next a day of an evenly spread fleet is.
          low_spell_days and low_spell_error: that fleet's mean run of days in its lowest tenth.
          nearest_day_distance and nearest_day_ratio: the median distance from a day to the nearest real one, and that
          over the same for real days.
          mmd: the squared maximum mean discrepancy, which is near zero if the sets cannot be told apart.
          mmd_real_real, mmd_synthetic_synthetic, mmd_real_synthetic and mmd_real_gaussian: its median between samples
          of 365 days, over the rows of scenario_mmd.
          mmd_real_real_p05 and mmd_real_real_p95: the range in which mmd_real_synthetic should lie.
      - {name: value, data_type: double, description: The score.}

  - name: scenario_mmd
    description: One row per resample of the maximum mean discrepancy (MMD) between two samples of days.
    data_tests:
      - key: {arguments: {columns: [scenario_set, compared_with, pair, resample]}}
      - bounds:
          name: bounds_scenario_mmd
          arguments:
            conditions:
              - mmd between -2 and 2
    columns:
      - name: scenario_set
        data_type: varchar
        description: "The scenario set: history, holdout or a name from the study."
      - name: compared_with
        data_type: varchar
        description: "The real set that it is compared with: history or holdout."
      - name: pair
        data_type: varchar
        description: real_real, synthetic_synthetic, real_synthetic or real_gaussian.
      - {name: resample, data_type: integer, description: From 0.}
      - {name: mmd, data_type: double, description: "Unbiased squared MMD, which can be negative."}

  - name: training_history
    description: One row per checkpoint of each GAN.
    data_tests:
      - key: {arguments: {columns: [scenario_set, step]}}
      - bounds:
          name: bounds_training_history
          arguments:
            conditions:
              - step >= 0
              - validation_error >= 0
    columns:
      - name: scenario_set
        data_type: varchar
        description: "The scenario set: history, holdout or a name from the study."
      - {name: step, data_type: integer, description: Generator updates so far.}
      - {name: critic_loss, data_type: double, description: "Mean since the last checkpoint, without the penalty."}
      - {name: generator_loss, data_type: double, description: Mean since the last checkpoint.}
      - {name: gradient_penalty, data_type: double, description: "Mean since the last checkpoint, before its weight."}
      - {name: validation_error, data_type: double, description: Distance from days that were kept out of training.}
      - {name: is_chosen, data_type: boolean, description: Whether the scenarios come from this checkpoint.}

  - name: wake_scenarios
    description: "One row per scenario and tranche after the first, of a site with wakes."
    data_tests:
      - key: {arguments: {columns: [scenario_set, scenario, site_id, tranche]}, config: {tags: [reads_every_step]}}
      - bounds:
          name: bounds_wake_scenarios
          arguments:
            conditions:
              - tranche > 0
    columns:
      - {name: scenario_set, data_type: varchar, description: "The scenario set, as in scenario_sets."}
      - {name: scenario, data_type: integer, description: "The step within the set, from 0, in time order."}
      - {name: site_id, data_type: varchar, description: "The site, as in sites."}
      - {name: tranche, data_type: integer, description: "The tranche, from 0, as in site_tranches."}
      - {name: capacity_factor, data_type: double, description: "What a unit of the tranche adds to the site's output, over its rating."}
