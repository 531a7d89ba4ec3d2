with predictions as (
    select
        calibration,
        time,
        max(predicted_pu) filter (split = 'shuffle') as shuffle_pu,
        max(predicted_pu) filter (split = 'blocks') as blocks_pu,
        bool_or(split = 'holdout') as is_held_out
    from {{ source('lake', 'calibration_predictions') }}
    group by all
)

select
    calibration,
    time,
    production_mw,
    capacity_mw,
    observed_pu,
    fitted_pu,
    shuffle_pu,
    blocks_pu,
    is_held_out,
    case
        when observed_pu <= quantile_cont(observed_pu, 0.1) over (partition by calibration) then 'calm'
        when observed_pu >= quantile_cont(observed_pu, 0.9) over (partition by calibration) then 'peak'
        else 'middle'
    end as regime
from {{ source('lake', 'calibration_series') }}
join predictions using (calibration, time)
order by calibration, time
