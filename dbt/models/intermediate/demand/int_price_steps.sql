{{ step_means(ref('int_price_hours'), source('lake', 'price_settings'), 'price_usd_per_mwh', 'price_usd_per_mwh') }}
