with folds as (
    select
        calibration,
        {%- for split, prefix in [('shuffle', ''), ('blocks', 'blocks_'), ('holdout', 'holdout_')] %}
        {%- for score in ['r2', 'mae', 'mad'] %}
        round(avg({{ score }}) filter (split = '{{ split }}'), 9) as {{ prefix }}{{ score }},
        {%- endfor %}
        {%- endfor %}
        round(avg(allocation_error) filter (split = 'shuffle'), 9) as allocation_error
    from {{ ref('calibration_folds') }}
    group by all
),

extremes as (
    select
        calibration,
        {%- for regime in ['calm', 'peak'] %}
        round(avg(abs(shuffle_pu - observed_pu)) filter (regime = '{{ regime }}'), 9) as {{ regime }}_mae,
        round(avg(shuffle_pu - observed_pu) filter (regime = '{{ regime }}'), 9) as {{ regime }}_bias{{ ',' if loop.first }}
        {%- endfor %}
    from {{ ref('calibration_series') }}
    group by all
)

select
    calibration, method, r2, mae, mad, allocation_error, even_allocation_error,
    blocks_r2, blocks_mae, blocks_mad, holdout_r2, holdout_mae, holdout_mad, calm_mae, calm_bias, peak_mae, peak_bias
from {{ source('lake', 'calibration_fits') }}
join folds using (calibration)
join extremes using (calibration)
order by calibration
