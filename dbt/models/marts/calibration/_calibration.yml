models:
  - name: production
    description: One row per source of production and interval.
    data_tests:
      - key: {name: key_production, arguments: {columns: [source, time]}}
      - bounds:
          name: bounds_production
          arguments:
            conditions:
              - step_s > 0
    columns:
      - {name: source, data_type: varchar, description: "The source, as named in the study."}
      - {name: time, data_type: timestamp, description: "The start of the interval, UTC."}
      - {name: step_s, data_type: bigint, description: Its length.}
      - {name: power_mw, data_type: double, description: Mean output; NULL where the source has no value.}

  - name: plants
    description: One row per plant of a source of plants.
    data_tests:
      - key: {name: key_plants, arguments: {columns: [source, plant]}}
      - bounds:
          name: bounds_plants
          arguments:
            conditions:
              - capacity_mw >= 0
              - start_day <= end_day
    columns:
      - {name: source, data_type: varchar, description: "The source, as named in the study."}
      - {name: plant, data_type: integer, description: "Its row among the source's, from 0."}
      - {name: name, data_type: varchar, description: "Its name, if the file has one."}
      - {name: latitude, data_type: double, description: Degrees north.}
      - {name: longitude, data_type: double, description: "Degrees east, in [-180, 180)."}
      - {name: capacity_mw, data_type: double, description: Installed power.}
      - {name: start_day, data_type: date, description: The first day on which it counts; NULL for always.}
      - {name: end_day, data_type: date, description: The first day on which it no longer does.}

  - name: calibrations
    description: One row per calibration.
    data_tests:
      - key: {name: key_calibrations, arguments: {columns: [calibration]}}
      - bounds:
          name: bounds_calibrations
          arguments:
            conditions:
              - capacity_mw > 0
              - observations > 0
    columns:
      - {name: calibration, data_type: varchar, description: "The calibration, as named in the study."}
      - {name: wind, data_type: varchar, description: The source of wind.}
      - {name: production, data_type: varchar, description: The source of production.}
      - {name: plants, data_type: varchar, description: "The source of plants, if any."}
      - {name: capacity, data_type: varchar, description: Whether the map is known or an estimate.}
      - {name: curve, data_type: varchar, description: "sigmoid, sigmoid_cut_out, piecewise or monotone."}
      - {name: method, data_type: varchar, description: "basin_hopping, least_squares, heuristic or swarm."}
      - {name: height_m, data_type: double, description: The height of the wind that the curve takes.}
      - name: season_cos
        data_type: double
        description: Output is the curve's times 1 + season_cos x cos(a) + season_sin x sin(a); a is 0 on 1 January.
      - {name: season_sin, data_type: double, description: See season_cos.}
      - {name: penalty, data_type: double, description: "The LASSO's, as chosen by cross-validation."}
      - {name: iterations, data_type: integer, description: "Hops, rounds or moves of the swarm."}
      - {name: first_time, data_type: timestamp, description: "The first observation, UTC."}
      - {name: last_time, data_type: timestamp, description: The last.}
      - {name: observations, data_type: integer, description: "How many there are, held-out ones included."}
      - {name: capacity_mw, data_type: double, description: Installed power at the last of them.}
      - {name: is_simulated, data_type: boolean, description: Whether a simulated source lies behind it.}

  - name: calibration_scores
    description: "One row per calibration. Errors are shares of installed power, on observations that the fit did not see."
    data_tests:
      - key: {name: key_calibration_scores, arguments: {columns: [calibration]}}
      - bounds:
          name: bounds_calibration_scores
          arguments:
            conditions:
              - r2 <= 1
              - mae >= 0
              - allocation_error between 0 and 2.000001
    columns:
      - {name: calibration, data_type: varchar, description: "The calibration, as named in the study."}
      - {name: method, data_type: varchar, description: How it was fitted.}
      - {name: r2, data_type: double, description: Share of the variance explained; the mean over five shuffled folds.}
      - {name: mae, data_type: double, description: "Mean absolute error, over the same folds."}
      - {name: mad, data_type: double, description: "Median absolute error, over the same folds."}
      - name: allocation_error
        data_type: double
        description: "Sum over clusters of the error in their share, from 0 to 2; NULL unless an estimate has a true map."
      - name: even_allocation_error
        data_type: double
        description: The same for capacity spread evenly over all cells.
      - {name: blocks_r2, data_type: double, description: r2 over five consecutive blocks of time.}
      - {name: blocks_mae, data_type: double, description: mae over those blocks.}
      - {name: blocks_mad, data_type: double, description: mad over those blocks.}
      - {name: holdout_r2, data_type: double, description: r2 on the study's holdout.}
      - {name: holdout_mae, data_type: double, description: mae on the holdout.}
      - {name: holdout_mad, data_type: double, description: mad on the holdout.}
      - name: calm_mae
        data_type: double
        description: "Mean absolute error on the lowest tenth of observations, in the shuffled folds."
      - {name: calm_bias, data_type: double, description: "Predicted less observed, on average, on those."}
      - {name: peak_mae, data_type: double, description: Mean absolute error on the highest tenth.}
      - {name: peak_bias, data_type: double, description: "Predicted less observed, on average, on those."}

  - name: calibration_folds
    description: One row per calibration and test fold.
    data_tests:
      - key: {name: key_calibration_folds, arguments: {columns: [calibration, split, fold]}}
      - bounds:
          name: bounds_calibration_folds
          arguments:
            conditions:
              - r2 <= 1
              - mad >= 0
    columns:
      - {name: calibration, data_type: varchar, description: "The calibration, as named in the study."}
      - {name: split, data_type: varchar, description: "shuffle, blocks or holdout."}
      - {name: fold, data_type: integer, description: From 0; blocks are in time order.}
      - {name: observations, data_type: integer, description: How many it holds.}
      - {name: r2, data_type: double, description: Share of their variance explained.}
      - {name: mae, data_type: double, description: "Mean absolute error, as a share of installed power."}
      - {name: mad, data_type: double, description: Median absolute error.}
      - {name: allocation_error, data_type: double, description: Of the map that was fitted without this fold.}

  - name: calibration_curves
    description: One row per calibration and wind speed. The curve is linear between them.
    data_tests:
      - key: {name: key_calibration_curves, arguments: {columns: [calibration, wind_speed_m_s]}}
      - bounds:
          name: bounds_calibration_curves
          arguments:
            conditions:
              - output_pu between 0 and 1.000001
    columns:
      - {name: calibration, data_type: varchar, description: "The calibration, as named in the study."}
      - {name: wind_speed_m_s, data_type: double, description: At the calibration's height_m.}
      - name: output_pu
        data_type: double
        description: "Net output over installed power, before the seasonal factor."

  - name: calibration_parameters
    description: One row per parameter of a calibration's curve.
    data_tests:
      - key: {name: key_calibration_parameters, arguments: {columns: [calibration, parameter]}}
      - bounds:
          name: bounds_calibration_parameters
          arguments:
            conditions:
              - std >= 0
    columns:
      - {name: calibration, data_type: varchar, description: "The calibration, as named in the study."}
      - {name: parameter, data_type: varchar, description: "Its name, with its unit."}
      - {name: value, data_type: double, description: As fitted to all the observations that are not held out.}
      - {name: std, data_type: double, description: Its standard deviation over the five shuffled folds.}

  - name: calibration_capacity
    description: One row per calibration and cell of its wind.
    data_tests:
      - key: {name: key_calibration_capacity, arguments: {columns: [calibration, latitude, longitude]}}
      - bounds:
          name: bounds_calibration_capacity
          arguments:
            conditions:
              - share between 0 and 1
              - true_share between 0 and 1
    columns:
      - {name: calibration, data_type: varchar, description: "The calibration, as named in the study."}
      - {name: latitude, data_type: double, description: Degrees north.}
      - {name: longitude, data_type: double, description: "Degrees east, in [-180, 180)."}
      - name: share
        data_type: double
        description: "The cell's share of capacity: as estimated, or as known at the last observation."
      - name: true_share
        data_type: double
        description: "Its share by the plants; for an estimate, the mean over the observations."
      - {name: cluster, data_type: integer, description: The cluster in which its allocation error is counted.}

  - name: calibration_series
    description: One row per calibration and observation.
    data_tests:
      - key: {name: key_calibration_series, arguments: {columns: [calibration, time]}}
      - bounds:
          name: bounds_calibration_series
          arguments:
            conditions:
              - fitted_pu between 0 and 1
              - capacity_mw > 0
    columns:
      - {name: calibration, data_type: varchar, description: "The calibration, as named in the study."}
      - name: time
        data_type: timestamp
        description: "The weather's stamp; or the start of the interval, where production is coarser. UTC."
      - {name: production_mw, data_type: double, description: Mean production over the step.}
      - {name: capacity_mw, data_type: double, description: Installed power then.}
      - {name: observed_pu, data_type: double, description: production_mw / capacity_mw.}
      - {name: fitted_pu, data_type: double, description: What the calibration gives.}
      - name: shuffle_pu
        data_type: double
        description: What a fit gives that left out this observation's shuffled fold.
      - {name: blocks_pu, data_type: double, description: What a fit gives that left out its block of time.}
      - {name: is_held_out, data_type: boolean, description: Whether it is in the study's holdout.}
      - name: regime
        data_type: varchar
        description: "calm for the lowest tenth of observations, peak for the highest, else middle."

  - name: regional_output
    description: "One row per calibration and step of all its weather, for a fleet that stays as in calibration_capacity."
    data_tests:
      - key: {name: key_regional_output, arguments: {columns: [calibration, time]}}
      - bounds:
          name: bounds_regional_output
          arguments:
            conditions:
              - output_pu between 0 and 1
    columns:
      - {name: calibration, data_type: varchar, description: "The calibration, as named in the study."}
      - {name: time, data_type: timestamp, description: UTC.}
      - {name: output_pu, data_type: double, description: Net output over installed power.}
      - {name: output_mw, data_type: double, description: The same at the calibration's capacity_mw.}
