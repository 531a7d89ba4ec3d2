sources:
  - name: lake
    tables:
      - name: demand
        description: Mean power demanded in each interval, by its start in UTC.
        columns:
          - {name: source, data_type: varchar}
          - {name: time, data_type: timestamp}
          - {name: step_s, data_type: bigint}
          - {name: power_mw, data_type: double}
          - {name: day, data_type: date}  # of a value for one whole day
          - {name: place, data_type: varchar}  # its file and line
      - name: demand_settings
        description: What the study says of each demand.
        columns: &settings
          - {name: source, data_type: varchar}
          - {name: annual_energy_mwh, data_type: double}
          - {name: repeat_year, data_type: boolean}
          - {name: timezone, data_type: varchar}  # of the people behind it, as far as the study tells
          - {name: offset_s, data_type: integer}
          - {name: is_in_zone_of_days, data_type: boolean}  # whether its stated zone has the standard time of the days
      - name: prices
        description: The price in each interval, by its start in UTC.
        columns:
          - {name: source, data_type: varchar}
          - {name: time, data_type: timestamp}
          - {name: step_s, data_type: bigint}
          - {name: price_usd_per_mwh, data_type: double}
          - {name: day, data_type: date}
          - {name: place, data_type: varchar}
      - name: price_settings
        description: What the study says of each source of prices.
        columns: *settings
