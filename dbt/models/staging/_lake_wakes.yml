sources:
  - name: lake
    tables:
      - name: wake_tranches
        description: The tranches of each technology with wakes.
        columns:
          - {name: technology, data_type: varchar}
          - {name: tranche, data_type: integer}
          - {name: units_before, data_type: integer}
      - name: wakes_by_speed
        description: What a unit of each later tranche adds, over a lone unit's output, in bins of 0.05 m/s.
        columns:
          - {name: technology, data_type: varchar}
          - {name: tranche, data_type: integer}
          - {name: speed_bin, data_type: integer}
          - {name: share, data_type: double}
      - name: wakes_by_output
        description: The same by a lone unit's output in per cent, for series that have no wind speed.
        columns:
          - {name: technology, data_type: varchar}
          - {name: tranche, data_type: integer}
          - {name: output_bin, data_type: integer}
          - {name: share, data_type: double}
