seeds:
  - name: devices
    description: >
      Built-in devices; the offshore ones are from de Faria's North Carolina studies. A study can override any figure.
      net_efficiency covers wakes, availability and collection; for wind it covers export too.
    config:
      column_types:
        rated_mw: double
        hub_height_m: double
        cut_out_m_s: double
        rotor_diameter_m: double
        rotor_depth_m: double
        water_density_kg_m3: double
        min_depth_m: double
        max_depth_m: double
  - name: device_power_curves
    description: Gross output as a share of rated power, by wind speed at the hub. The onshore curve is generic, a 112 m rotor at a power coefficient of 0.45.
    config:
      column_types: {wind_speed_m_s: double}
  - name: device_wave_responses
    description: The figures of the formula in int_power_matrices, fitted to the yearly energy of a scaled Pelamis.
  - name: cost_groups
    description: Offshore wind costs after NREL (2019), export included. A site takes the nearest group.
  - name: farm_costs
    description: >
      Costs of a reference farm without its export link, linear in distance to shore and in depth.
      The seed devices names the source of each.
  - name: export_links
    description: Cost and efficiency of a reference farm's export link, linear in distance to shore.
