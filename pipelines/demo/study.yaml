# A SIMULATED coast, loosely like North Carolina's. Its figures show how Offing works, and nothing about any real place.
# Edit this file and run it again: only what changed is redone.
name: demo
dollar_year: 2022
day_timezone: America/New_York

sources:
  wind: {dataset: era5, path: simulated/simulated_wind_*.nc, simulated: true}
  waves: {dataset: netcdf, path: simulated/simulated_waves_*.nc, simulated: true}
  currents: {dataset: hycom, path: simulated/simulated_currents_*.nc, simulated: true}
  depth: {dataset: bathymetry, path: simulated/simulated_elevation.asc, simulated: true}
  coast: {dataset: coastline, path: simulated/simulated_coast.csv, simulated: true}

technologies:
  wind: {device: offshore_wind_15mw, source: wind, wakes: true}
  wave: {device: wave_1500kw, source: waves}
  current: {device: current_4mw, source: currents, min_capacity_factor: 0.05}

scenarios:
  gan: {method: gan, years: 30, seed: 1}
  hourly: {method: history, step_hours: 1}

frontiers:
  # Where should this fleet stand, round one hub, to give the most on its worst days?
  firm:
    scenarios: gan
    units: {wind: 40, wave: 100, current: 100}
    link: {mw: 900, annual_cost_usd: 40000000}
    one_hub: true
    radius_km: 60
    points: 6
    gap: 0.001
  # What is the cheapest way to serve 500 MW, day and night?
  supply:
    risk: shortfall
    scenarios: hourly
    demand: 500
    storage: battery
    backup: gas_turbine
    shares_met: [0.8, 0.9, 0.95]

what_if:
  cheap_battery: {frontiers.supply.storage.capex_factor: 0.5}
  wind_cost: {technologies.wind.capex_factor: [0.8, 1.2]}
