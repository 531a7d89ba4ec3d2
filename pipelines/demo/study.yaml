# A SIMULATED coast, loosely like North Carolina's. Its figures show how Offing works, and nothing about any real place.
# Edit this file and run it again: only what changed is redone.
name: demo

sources:
  wind: {dataset: era5, path: simulated/simulated_wind_*.nc, simulated: true}
  waves: {dataset: netcdf, path: simulated/simulated_waves_*.nc, simulated: true}
  currents: {dataset: hycom, path: simulated/simulated_currents_*.nc, simulated: true}
  depth: {dataset: bathymetry, path: simulated/simulated_elevation.asc, simulated: true}
  coast: {dataset: coastline, path: simulated/simulated_coast.csv, simulated: true}

technologies:
  # Add `wakes: true` to the wind to see its plans spread out.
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
