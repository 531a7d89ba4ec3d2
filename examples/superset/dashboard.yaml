# A dashboard for Apache Superset, which load.py loads. It reads only tables that need no join.
# Each row is 12 wide. A chart's `settings` are those of Superset's own form, in which a metric or a column is
# written here as {LABEL: SQL}.
title: Offing
filter: {name: Frontier, table: wide_plans, column: frontier}
colours: {wind: '#0072b2', sun: '#e69f00', wave: '#009e73', current: '#cc79a7'}  # as in the report
rows:
  - height: 22
    charts:
      - name: Study
        table: study
        width: 4
        type: table
        settings:
          query_mode: raw
          all_columns:
            - Study: name
            - Data: if(is_simulated, 'SIMULATED, and of no real place', 'Real')
      - name: MW to build
        table: wide_plans
        width: 2
        where: is_suggested
        type: big_number_total
        settings: {metric: {MW: max(capacity_mw)}, y_axis_format: ",.4~r"}
      - name: Million $ a year
        table: wide_plans
        width: 2
        where: is_suggested
        type: big_number_total
        settings: {metric: {Cost: max(annual_cost_usd) / 1e6}, y_axis_format: ",.3~r"}
      - name: $ per MWh
        table: wide_plans
        width: 2
        where: is_suggested
        type: big_number_total
        settings: {metric: {Cost: max(cost_usd_per_mwh)}, y_axis_format: ",.2f"}
      - name: Fleet's firm MW
        table: wide_plans
        width: 2
        where: is_suggested
        type: big_number_total
        settings: {metric: {MW: "max(coalesce(expected_cvar_mw, cvar_mw))"}, y_axis_format: ",.3~r"}
  - height: 46
    charts:
      - name: The fleet's firm output against cost
        table: wide_plans
        width: 4
        type: echarts_timeseries_line
        settings:
          x_axis: {Cost: "round(cost_usd_per_mwh, 2)"}
          metrics: [Expected: max(expected_cvar_mw), Promised: max(cvar_mw)]
          markerEnabled: true
          markerSize: 8
          truncateXAxis: true
          x_axis_title: $/MWh
          y_axis_title: MW
      - name: The mix of each plan
        table: wide_plan_sites
        width: 4
        type: echarts_timeseries_bar
        settings:
          x_axis: point
          xAxisForceCategorical: true
          metrics: [MW: sum(capacity_mw)]
          groupby: [technology]
          stack: Stack
          x_axis_title: Plan
          y_axis_title: MW
      - name: Where the suggested plan builds
        table: wide_plan_sites
        width: 4
        where: is_suggested and latitude is not null
        type: bubble_v2  # Superset's maps would fetch tiles from a third party
        settings:
          entity: site_id
          series: technology
          x: {Degrees east: max(longitude)}
          y: {Degrees north: max(latitude)}
          size: {MW: sum(capacity_mw)}
          max_bubble_size: "10"
          truncateXAxis: true
          truncateYAxis: true
          xAxisFormat: .1f
          y_axis_format: .1f
          x_axis_label: Degrees east
          y_axis_label: Degrees north
  - height: 40
    charts:
      - name: The suggested plan, month by month
        table: wide_plan_steps
        width: 12
        where: is_suggested
        type: echarts_timeseries_line
        settings:
          x_axis: time
          time_grain_sqla: P1M
          metrics:
            - Mean output: avg(output_mw)
            - Lowest step: min(output_mw)
            - Mean demand: avg(demand_mw)
            - Backup and purchases: avg(backup_mw + bought_mw)
          y_axis_title: MW
  - height: 38
    charts:
      - name: Every plan
        table: wide_plans
        width: 12
        type: table
        settings:
          query_mode: raw
          all_columns:
            - plan_id
            - Suggested: if(is_suggested, 'yes', '')
            - Units or MW: mix
            - $/MWh: "round(cost_usd_per_mwh, 2)"
            - Expected firm MW: "round(expected_cvar_mw, 3)"
            - Its gain: verdict
            - Demand met, %: "round(100 * share_met, 2)"
            - Store MWh: "round(storage_mwh, 3)"
            - Backup MW: "round(backup_mw, 3)"
            - Proven within, %: "round(100 * gap, 2)"
          order_by_cols: ['["point", true]']
  - height: 30
    charts:
      - name: Warnings
        table: run_notes
        width: 12
        where: not is_accepted
        type: table
        settings: {query_mode: raw, all_columns: [level, subject, note]}
