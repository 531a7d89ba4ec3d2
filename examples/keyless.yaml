# Wind and waves off the west of Ireland, with no account anywhere. Open-Meteo's free tier is for non-commercial use only.
name: keyless
period: {start: 2018-01-01, end: 2022-12-31}
holdout: {start: 2022-01-01}
region: {south: 52.0, north: 54.0, west: -11.0, east: -10.0}

sources:
  weather: {dataset: open_meteo, fetch: {grid_deg: 0.5}}
  depth: {dataset: bathymetry, fetch: true}
  coast: {dataset: coastline, fetch: true}

technologies:
  wind: {device: offshore_wind_6mw, source: weather, min_distance_to_shore_km: 5}
  wave: {device: wave_1500kw, source: weather, max_depth_m: 250}

scenarios:
  gan: {method: gan, seed: 1}

frontiers:
  firm: {scenarios: gan, units: {wind: 100, wave: 100}, radius_km: 80}
