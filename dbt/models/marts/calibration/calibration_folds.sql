with errors as (
    select calibration, split, fold, observed_pu, predicted_pu - observed_pu as error
    from {{ source('lake', 'calibration_predictions') }}
    join {{ source('lake', 'calibration_series') }} using (calibration, time)
)

select
    calibration,
    split,
    fold,
    count(*)::integer as observations,
    round(1 - avg(error * error) / nullif(var_pop(observed_pu), 0), 9) as r2,
    round(avg(abs(error)), 9) as mae,
    round(median(abs(error)), 9) as mad,
    allocation_error
from errors
join {{ source('lake', 'calibration_folds') }} using (calibration, split, fold)
group by all
order by calibration, split, fold
