models:
  - {name: int_power_points, description: "The points behind each site, without their costs and limits."}
  - {name: int_power_figures, description: The figures of each technology that decide its output.}
  - {name: int_site_steps, description: The time steps of each site.}
  - {name: int_curve_bins, description: The segment of each wind curve that holds each bin of speed.}
  - {name: int_power_matrices, description: "Each wave matrix: the user's, or the built-in formula's."}
  - {name: int_wave_bins, description: The nearest bin of each wave matrix for any height or period.}
  - {name: int_wave_cells, description: Each wave matrix by the numbers of its bins.}
  - {name: int_wind_speeds, description: The speeds at which each turbine's curve is read.}
  - {name: int_wind_scales, description: From a point's wind to the corrected wind at its hub.}
  - {name: int_point_air, description: "The usual pressure, temperature and density at each hub, and what they rest on."}
  - {name: int_current_speeds, description: "Currents at the rotor's depth, shaped within the day where the study asks."}
  - {name: int_wind_output, description: Net capacity factors of wind turbines.}
  - {name: int_wave_output, description: Net capacity factors of wave converters.}
  - {name: int_current_output, description: Net capacity factors of current turbines.}
  - name: int_output
    description: All net capacity factors, in billionths, with a row for each stretch.
    data_tests:
      - bounds: {arguments: {conditions: ["list_min(billionths) >= 0", "list_max(billionths) <= 1.25e9"]}}
  - {name: int_daily_output, description: Means by day.}
  - {name: int_site_output, description: Each site's coverage and mean capacity factor.}
