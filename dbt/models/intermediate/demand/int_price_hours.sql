{{ hourly_means(source('lake', 'prices'), source('lake', 'price_settings'), 'price_usd_per_mwh') }}
