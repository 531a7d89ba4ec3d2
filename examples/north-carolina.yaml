# The study of de Faria, de Queiroz and DeCarolis (Energy, 2023), from the providers' data.
# Needs NREL_API_KEY and NREL_API_EMAIL, and the extra `grib`. See the size first: offing fetch north-carolina.yaml --dry-run
# The paper's fine current field (MABSAB) has no download. If you have it, make it the source and add `within_day_source: currents`.
name: north-carolina
period: {start: 2007-01-01, end: 2013-12-31}
region: {south: 34.0, north: 36.4, west: -77.0, east: -74.6}

sources:
  wind: {dataset: wind_toolkit_csv, fetch: {grid_deg: 0.1}}
  waves: {dataset: ww3, fetch: {grid: at_4m}}
  currents: {dataset: hycom, fetch: true}
  depth: {dataset: bathymetry, fetch: true}
  coast: {dataset: coastline, fetch: true}

technologies:
  wind: {device: offshore_wind_6mw, source: wind, min_distance_to_shore_km: 5}
  wave: {device: wave_1500kw, source: waves, grid_deg: 0.1}
  current: {device: current_4mw, source: currents, grid_deg: 0.1, units_per_km2: 1, max_units_per_site: 50}

scenarios:
  gan: {method: gan, years: 10, seed: 1}

frontiers:
  firm: {scenarios: gan, units: {wind: 200, wave: 200, current: 200}, radius_km: 50}
  wind_only: {scenarios: gan, units: {wind: 200}, radius_km: 50}
