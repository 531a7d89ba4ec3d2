# What Offing can read. A new CF-style dataset is one more entry under `datasets`.

# `range` is what is physically possible, in `units`: a value outside it stops the run.
quantities:
  wind_speed:
    {kind: wind, column: speed_m_s, units: m/s, range: [0, 120], standard_names: [wind_speed]}
  eastward_wind:
    {kind: wind, column: eastward_m_s, units: m/s, range: [-120, 120], standard_names: [eastward_wind, x_wind]}
  northward_wind:
    {kind: wind, column: northward_m_s, units: m/s, range: [-120, 120], standard_names: [northward_wind, y_wind]}
  wave_height:
    kind: wave
    column: significant_height_m
    units: m
    range: [0, 35]
    standard_names: [sea_surface_wave_significant_height]
  peak_period:
    kind: wave
    column: peak_period_s
    units: s
    range: [0, 60]
    standard_names: [sea_surface_wave_period_at_variance_spectral_density_maximum]
  energy_period:
    kind: wave
    column: energy_period_s
    units: s
    range: [0, 60]
    standard_names: [sea_surface_wave_mean_period_from_variance_spectral_density_inverse_frequency_moment]
  current_speed:
    {kind: current, column: speed_m_s, units: m/s, range: [0, 15], standard_names: [sea_water_speed]}
  eastward_current:
    kind: current
    column: eastward_m_s
    units: m/s
    range: [-15, 15]
    standard_names: [eastward_sea_water_velocity, surface_eastward_sea_water_velocity]
  northward_current:
    kind: current
    column: northward_m_s
    units: m/s
    range: [-15, 15]
    standard_names: [northward_sea_water_velocity, surface_northward_sea_water_velocity]

datasets:
  netcdf:
    description: Any CF-style NetCDF, a grid or stations. Variables are found by standard name or mapped in the study.
    reader: netcdf
    time_stamp: As the file states it; UTC unless the source gives a timezone.
    licence: That of the file's provider.

  era5:
    description: ERA5 single levels as NetCDF; wind at 10 and 100 m, and waves.
    reader: netcdf
    variables:
      - {quantity: eastward_wind, name: u10, height_m: 10}
      - {quantity: northward_wind, name: v10, height_m: 10}
      - {quantity: eastward_wind, name: u100, height_m: 100}
      - {quantity: northward_wind, name: v100, height_m: 100}
      - {quantity: wave_height, name: swh}
      - {quantity: peak_period, name: pp1d}
      - {quantity: energy_period, name: mwp}
    time_stamp: Instantaneous, UTC.
    download: https://cds.climate.copernicus.eu
    coverage: Global, hourly, from 1940; 0.25 degrees for wind and 0.5 for waves.
    licence: The terms accepted for the dataset in the Climate Data Store.
    citation: ERA5, Copernicus Climate Change Service (C3S) and ECMWF.

  hycom:
    description: HYCOM ocean currents as NetCDF.
    reader: netcdf
    variables:
      - {quantity: eastward_current, name: water_u}
      - {quantity: northward_current, name: water_v}
    time_stamp: Instantaneous, UTC.
    download: https://tds.hycom.org/thredds
    coverage: Global, three-hourly, from 1994; 0.08 degrees, 40 levels.
    licence: Approved for public release, distribution unlimited.
    citation: HYCOM GOFS 3.1, Naval Oceanographic Office.

  wind_toolkit_csv:
    description: WIND Toolkit CSV downloads, one site a file.
    reader: wind_toolkit_csv
    time_stamp: Instantaneous, in the file's Data Timezone. Downloads omit 29 February by default.
    download: https://developer.nlr.gov/api/wind-toolkit/v2/wind/wtk-download.csv
    coverage: The contiguous United States and its coastal waters, 2 km, 2007 to 2014.
    licence: The provider's terms of use.
    citation: WIND Toolkit, National Laboratory of the Rockies (formerly NREL).

  capacity_factors:
    description: Your own net capacity factors and site list; CSV or Parquet, wide or long.
    reader: capacity_factors
    time_stamp: A value counts in the UTC day of its stamp.
    licence: Your own.

  bathymetry:
    description: Elevation or depth on a latitude-longitude grid; ESRI ASCII or NetCDF (GEBCO, ETOPO).
    reader: bathymetry
    download: https://gebco.net
    licence: That of the file's provider.

  coastline:
    description: A coast as a table of points, or as lines or polygons in a vector file (shapefile, GeoJSON, GeoPackage).
    reader: coastline
    licence: That of the file's provider.
