-- Empty without a dollar_year, so that nothing is converted.
select prices.year, study.dollar_year, wanted.price_index / prices.price_index as factor
from {{ ref('price_index') }} as prices
cross join {{ source('lake', 'study') }} as study
join {{ ref('price_index') }} as wanted on wanted.year = study.dollar_year
