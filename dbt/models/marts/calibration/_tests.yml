unit_tests:
  - name: a_fold_is_scored_on_its_own_observations
    model: calibration_folds
    given:
      - {input: "source('lake', 'calibration_folds')", rows: [{calibration: c, split: shuffle, fold: 0}]}
      - input: source('lake', 'calibration_series')
        rows:
          - {calibration: c, time: 2020-01-01, observed_pu: 0.1}
          - {calibration: c, time: 2020-01-02, observed_pu: 0.3}
          - {calibration: c, time: 2020-01-03, observed_pu: 0.5}
          - {calibration: c, time: 2020-01-04, observed_pu: 0.9}
      - input: source('lake', 'calibration_predictions')
        rows:
          - {calibration: c, split: shuffle, fold: 0, time: 2020-01-01, predicted_pu: 0.1}
          - {calibration: c, split: shuffle, fold: 0, time: 2020-01-02, predicted_pu: 0.3}
          - {calibration: c, split: shuffle, fold: 0, time: 2020-01-03, predicted_pu: 0.2}
    expect:
      rows: [{r2: -0.125, mae: 0.1, mad: 0}]  # 1 - 0.09 / 0.08
