# A SIMULATED coast, loosely like North Carolina's. Its figures show how Offing works, and nothing about any real place.
# Edit this file and run it again: only what changed is redone.
name: demo
dollar_year: 2022
day_timezone: America/New_York
holdout: {start: 2011-01-01}

sources:
  wind: {dataset: era5, path: simulated/simulated_wind_*.nc, simulated: true}
  waves: {dataset: netcdf, path: simulated/simulated_waves_*.nc, simulated: true}
  currents: {dataset: hycom, path: simulated/simulated_currents_*.nc, simulated: true}
  depth: {dataset: bathymetry, path: simulated/simulated_elevation.asc, simulated: true}
  coast: {dataset: coastline, path: simulated/simulated_coast.csv, simulated: true}

technologies:
  wind: {device: offshore_wind_15mw, source: wind, wakes: true, min_distance_to_shore_km: 20}
  # The costs of these two are made up.
  wave:
    device: wave_1500kw
    source: waves
    capex_usd_per_kw: 6000
    export_capex_usd_per_kw: 400
    opex_usd_per_kw_year: 200
  current:
    device: current_4mw
    source: currents
    min_capacity_factor: 0.4
    capex_usd_per_kw: 7000
    export_capex_usd_per_kw: 400
    opex_usd_per_kw_year: 200

scenarios:
  gan: {method: gan, years: 15, seed: 1, training_steps: 300}  # enough for so few sites
  hourly: {method: history, step_hours: 1}

frontiers:
  # Which 1,000 MW, round one hub, give the most on their worst days?
  firm:
    scenarios: gan
    total_mw: 1000
    limits: {technology: wave, min_mw: 60}
    link: {mw: 900, annual_cost_usd: 40000000}
    one_hub: true
    radius_km: 70
    points: 6
    gap: 0.005
  # What is the cheapest way to serve 500 MW, day and night?
  supply:
    risk: shortfall
    scenarios: hourly
    technologies: [wind, current]
    continuous: true
    demand: 500
    storage: battery
    backup: gas_turbine
    shares_met: [0.8, 0.95]
    gap: 0.005

what_if:
  cheap_battery: {frontiers.supply.storage.capex_factor: 0.5}
  small_radius: {frontiers.firm.radius_km: 40}
