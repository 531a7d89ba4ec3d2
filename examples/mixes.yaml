# Technology mixes on the demo's SIMULATED coast. The report puts them on one chart; docs/cookbook.md has the query.
# After `make demo`:  .venv/bin/offing run examples/mixes.yaml -w /tmp/mixes
name: mixes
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

frontiers:
  wind: &terms {units: {wind: 200}, radius_km: 50, points: 4}
  wave: {<<: *terms, units: {wave: 200}}
  current: {<<: *terms, units: {current: 200}}
  wind_wave: {<<: *terms, units: {wind: 200, wave: 200}}
  wind_current: {<<: *terms, units: {wind: 200, current: 200}}
  wave_current: {<<: *terms, units: {wave: 200, current: 200}}
  all: {<<: *terms, units: {wind: 200, wave: 200, current: 200}}
