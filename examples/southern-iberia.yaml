# Wind and sun in southern Spain and Portugal, after Thomaidis et al. (2016). Needs a key to the Climate Data Store.
name: southern-iberia
period: {start: 2008-01-01, end: 2010-12-31}
region: {south: 36.0, north: 38.75, west: -9.0, east: -1.0}

sources:
  weather: {dataset: era5, fetch: true}
  land: {dataset: bathymetry, fetch: true}  # leaves out the cells at sea

technologies:
  wind: {device: onshore_wind_3mw, source: weather}
  pv: {device: solar_pv_1mw, source: weather, tracking: single_axis}
  trough: {device: csp_trough_50mw, source: weather}

frontiers:
  shares: {risk: variance, method: critical_line, technologies: [wind, trough], max_share: 0.1}
  firm: {total_mw: 2000, radius_km: 100}
