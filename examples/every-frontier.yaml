# Each kind of frontier, on the demo's SIMULATED coast, judged on a year that no plan has seen.
# After `make demo`:  .venv/bin/offing run examples/every-frontier.yaml -w /tmp/every-frontier
name: every-frontier
holdout: {start: 2011-01-01}

sources:
  wind: {dataset: era5, path: ../demo/simulated/simulated_wind_*.nc, simulated: true}
  waves: {dataset: netcdf, path: ../demo/simulated/simulated_waves_*.nc, simulated: true}
  currents: {dataset: hycom, path: ../demo/simulated/simulated_currents_*.nc, simulated: true}
  depth: {dataset: bathymetry, path: ../demo/simulated/simulated_elevation.asc, simulated: true}
  coast: {dataset: coastline, path: ../demo/simulated/simulated_coast.csv, simulated: true}

technologies:
  wind: {device: offshore_wind_6mw, source: wind, min_distance_to_shore_km: 10, max_depth_m: 100}
  wave: {device: wave_1500kw, source: waves}
  current: {device: current_4mw, source: currents, min_capacity_factor: 0.05}

scenarios:
  blocks: {method: bootstrap, years: 30, seed: 1}
  three_hourly: {method: history, step_hours: 3}

frontiers:
  firm: &fleet {units: {wind: 200, wave: 200, current: 200}, radius_km: 50, points: 5}
  steady: {<<: *fleet, risk: variance}
  steady_within_the_day: {<<: *fleet, risk: variance, scenarios: three_hourly}
  two_stage: {<<: *fleet, risk: variance, method: two_stage, square_deg: 0.2}
  blend: {<<: *fleet, mean_weight: 0.5, scenarios: blocks}
  any_mix: {total_mw: 2000, radius_km: 50, points: 5, built: {wind_35.4000N_75.2000W: 20}}
  shares: {risk: variance, method: critical_line, max_share: 0.1, target_means_pu: [0.5]}
