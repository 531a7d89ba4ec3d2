# A SIMULATED coast, loosely like North Carolina's. It is the study of the release's demo, so both versions run it.
name: demo

sources:
  wind: {dataset: era5, path: simulated/simulated_wind_*.nc, simulated: true}
  waves: {dataset: netcdf, path: simulated/simulated_waves_*.nc, simulated: true}
  currents: {dataset: hycom, path: simulated/simulated_currents_*.nc, simulated: true}
  depth: {dataset: bathymetry, path: simulated/simulated_elevation.asc, simulated: true}
  coast: {dataset: coastline, path: simulated/simulated_coast.csv, simulated: true}

technologies:
  wind: {device: offshore_wind_6mw, source: wind, min_distance_to_shore_km: 10, max_depth_m: 100}
  wave: {device: wave_1500kw, source: waves}
  current: {device: current_4mw, source: currents, min_capacity_factor: 0.05}

scenarios:
  gan: {method: gan, years: 30, seed: 1}
  three_hourly: {method: history, step_hours: 3}

frontiers:
  firm:
    risk: cvar
    alpha: 0.05
    scenarios: gan
    units: {wind: 200, wave: 200, current: 200}
    radius_km: 50
    points: 8
    gap: 0.001
  supply:
    risk: shortfall
    scenarios: three_hourly
    demand: 500  # MW, day and night
    storage: battery
    shares_met: [0.9, 0.95, 0.99, 0.999]
    gap: 0.001
