# What Offing can read. A new CF-style dataset is one more entry under `datasets`.

# `range` is what is physically possible, in `units`: a value outside it stops the run.
# `column_names` are what tables call a quantity besides its own name, without height, unit, case or spaces.
quantities:
  wind_speed:
    kind: wind
    column: speed_m_s
    units: m/s
    range: [0, 120]
    standard_names: [wind_speed]
    column_names: [ws, wspd, windspd, wdsp, spd, speed, wind, anem, ff, windgeschwindigkeit, vindhastighet]
  eastward_wind:
    kind: wind
    column: eastward_m_s
    units: m/s
    range: [-120, 120]
    standard_names: [eastward_wind, x_wind, grid_eastward_wind]
    column_names: [u, uwind, windu]
  northward_wind:
    kind: wind
    column: northward_m_s
    units: m/s
    range: [-120, 120]
    standard_names: [northward_wind, y_wind, grid_northward_wind]
    column_names: [v, vwind, windv]
  air_pressure:  # at the ground, or at the height that the file states
    kind: wind
    column: pressure_pa
    units: Pa
    range: [40000, 115000]
    standard_names: [surface_air_pressure, air_pressure]
    column_names:
      [pressure, pres, press, surfacepressure, stationpressure, barometricpressure, atmosphericpressure, baro, bp, ps,
       sp, psfc, p, luftdruck]
  sea_level_pressure:  # used only where there is no air_pressure
    kind: wind
    column: pressure_pa
    units: Pa
    range: [85000, 110000]
    standard_names: [air_pressure_at_mean_sea_level, air_pressure_at_sea_level]
    column_names: [pressuremsl, mslpressure, msl, mslp, slp, prmsl, qnh]
  turbine_air_temperature:  # by default, the air_temperature that is nearest to a hub
    {kind: wind, column: air_temperature_c, units: degC, range: [-95, 65], standard_names: []}
  wave_height:
    kind: wave
    column: significant_height_m
    units: m
    range: [0, 35]
    standard_names: [sea_surface_wave_significant_height]
    column_names: [significantwaveheight, hs, hm0, hsig, wvht]
  peak_period:
    kind: wave
    column: peak_period_s
    units: s
    range: [0, 60]
    standard_names: [sea_surface_wave_period_at_variance_spectral_density_maximum]
    column_names: [wavepeakperiod, peakwaveperiod, tp]
  energy_period:
    kind: wave
    column: energy_period_s
    units: s
    range: [0, 60]
    standard_names: [sea_surface_wave_mean_period_from_variance_spectral_density_inverse_frequency_moment]
    column_names: [waveenergyperiod, te]
  current_speed:
    kind: current
    column: speed_m_s
    units: m/s
    range: [0, 15]
    standard_names: [sea_water_speed]
    column_names: [oceancurrentvelocity, currentvelocity]
  eastward_current:
    kind: current
    column: eastward_m_s
    units: m/s
    range: [-15, 15]
    standard_names: [eastward_sea_water_velocity, surface_eastward_sea_water_velocity, sea_water_x_velocity]
  northward_current:
    kind: current
    column: northward_m_s
    units: m/s
    range: [-15, 15]
    standard_names: [northward_sea_water_velocity, surface_northward_sea_water_velocity, sea_water_y_velocity]
  global_irradiance:
    kind: sun
    column: global_w_m2
    units: W/m**2
    range: [0, 1600]
    standard_names:
      - surface_downwelling_shortwave_flux_in_air
      - surface_downwelling_shortwave_flux
      - integral_wrt_time_of_surface_downwelling_shortwave_flux_in_air
      - integral_of_surface_downwelling_shortwave_flux_in_air_wrt_time
    column_names:
      [ghi, globalhorizontalirradiance, globalhorizontalradiation, globalhorizontal, globalradiation, solarradiation,
       shortwaveradiation, shortwaveradiationinstant, radiationsurface, swgdn, allskysfcswdwn, globalstrahlung]
  direct_normal_irradiance:
    kind: sun
    column: direct_normal_w_m2
    units: W/m**2
    range: [0, 1600]
    standard_names: [surface_direct_along_beam_shortwave_flux_in_air]
    column_names: [dni, bni, directnormalradiation, directnormal, directnormalirradianceinstant, allskysfcswdni]
  direct_irradiance:  # on the horizontal
    kind: sun
    column: direct_w_m2
    units: W/m**2
    range: [0, 1600]
    standard_names: [surface_direct_downwelling_shortwave_flux_in_air]
    column_names: [bhi, directhorizontalirradiance, directradiationinstant]
  diffuse_irradiance:
    kind: sun
    column: diffuse_w_m2
    units: W/m**2
    range: [0, 1600]
    standard_names: [surface_diffuse_downwelling_shortwave_flux_in_air]
    column_names:
      [dhi, diffusehorizontalirradiance, diffusehorizontalradiation, diffusehorizontal, diffuseradiation,
       diffuseradiationinstant, allskysfcswdiff]
  air_temperature:
    kind: sun
    column: air_temperature_c
    units: degC
    range: [-95, 65]
    standard_names: [air_temperature]
    column_names: [temperature, temp, tempair, airtemp, airtc, tair, tamb, ambienttemperature, drybulb, tdry, t]
  surface_wind_speed:  # which cools a panel
    {kind: sun, column: surface_wind_m_s, units: m/s, range: [0, 120], standard_names: []}

# A dataset's `variables` say what its files may leave out. `signature` recognises a text file by its first lines.
datasets:
  weather:
    description: Any weather file that Offing can read, recognised by its content.
    reader: weather
    time_stamp: As the file states it, in UTC. A mean or a sum is stored at the middle of its interval.
    licence: That of the file's provider.

  netcdf:
    description: Any CF-style NetCDF or Zarr, a grid or stations. Variables are found by standard name or mapped in the study.
    reader: weather
    variables:  # of CMIP and CORDEX, for files that have lost their standard names
      - {quantity: wind_speed, name: sfcWind}
      - {quantity: eastward_wind, name: uas}
      - {quantity: northward_wind, name: vas}
      - {quantity: global_irradiance, name: rsds}
      - {quantity: diffuse_irradiance, name: rsdsdiff}
      - {quantity: air_temperature, name: tas}
      - {quantity: air_pressure, name: ps}
      - {quantity: sea_level_pressure, name: psl}
    time_stamp: As the file states it; UTC unless the source gives a timezone.
    licence: That of the file's provider.

  era5:
    description: ERA5 and ERA5-Land single levels as NetCDF, ZIP, GRIB, Zarr or CSV; wind, waves and radiation.
    reader: weather
    variables:
      - {quantity: eastward_wind, name: u10, units: m/s, height_m: 10, method: instant}
      - {quantity: eastward_wind, name: 10m_u_component_of_wind, units: m/s, height_m: 10, method: instant}
      - {quantity: northward_wind, name: v10, units: m/s, height_m: 10, method: instant}
      - {quantity: northward_wind, name: 10m_v_component_of_wind, units: m/s, height_m: 10, method: instant}
      - {quantity: eastward_wind, name: u100, units: m/s, height_m: 100, method: instant}
      - {quantity: eastward_wind, name: 100m_u_component_of_wind, units: m/s, height_m: 100, method: instant}
      - {quantity: northward_wind, name: v100, units: m/s, height_m: 100, method: instant}
      - {quantity: northward_wind, name: 100m_v_component_of_wind, units: m/s, height_m: 100, method: instant}
      - {quantity: wave_height, name: swh, units: m, method: instant}
      - {quantity: wave_height, name: significant_height_of_combined_wind_waves_and_swell, units: m, method: instant}
      - {quantity: peak_period, name: pp1d, units: s, method: instant}
      - {quantity: peak_period, name: peak_wave_period, units: s, method: instant}
      - {quantity: energy_period, name: mwp, units: s, method: instant}
      - {quantity: air_temperature, name: t2m, units: K, method: instant}
      - {quantity: air_temperature, name: 2m_temperature, units: K, method: instant}
      - {quantity: air_pressure, name: sp, units: Pa, method: instant}
      - {quantity: air_pressure, name: surface_pressure, units: Pa, method: instant}
      - {quantity: sea_level_pressure, name: msl, units: Pa, method: instant}
      - {quantity: sea_level_pressure, name: mean_sea_level_pressure, units: Pa, method: instant}
      - &hourly_sum {quantity: global_irradiance, name: ssrd, units: J/m2, method: sum, stamps: end, interval_hours: 1}
      - {<<: *hourly_sum, name: surface_solar_radiation_downwards}
      - {<<: *hourly_sum, quantity: direct_irradiance, name: fdir}
      - {<<: *hourly_sum, quantity: direct_irradiance, name: total_sky_direct_solar_radiation_at_surface}
    timezone: UTC
    signature: '^valid_time_(.*_)?(u10|u100|ssrd|swh)_'
    time_stamp: Instantaneous, UTC. Radiation is summed over the hour before its stamp, and is stored at that hour's middle.
    provider: cds
    url: https://cds.climate.copernicus.eu/api
    coverage: Global, hourly, from 1940; 0.25 degrees for wind and 0.5 for waves.
    licence: The terms accepted for the dataset in the Climate Data Store.
    citation: ERA5, Copernicus Climate Change Service (C3S) and ECMWF.

  hycom:
    description: HYCOM ocean currents as NetCDF.
    reader: weather
    variables:
      - {quantity: eastward_current, name: water_u}
      - {quantity: northward_current, name: water_v}
    time_stamp: Instantaneous, UTC.
    provider: hycom
    url: https://ncss.hycom.org/thredds/ncss
    coverage: Global, three-hourly, from 1994; 0.08 degrees, 40 levels.
    licence: Approved for public release, distribution unlimited.
    citation: HYCOM GOFS 3.1, Naval Oceanographic Office.

  merra2:
    description: MERRA-2 single-level and radiation diagnostics.
    reader: weather
    variables:
      - {quantity: eastward_wind, name: U10M, height_m: 10}
      - {quantity: northward_wind, name: V10M, height_m: 10}
      - {quantity: eastward_wind, name: U50M, height_m: 50}
      - {quantity: northward_wind, name: V50M, height_m: 50}
      - {quantity: global_irradiance, name: SWGDN, method: mean, stamps: middle}
      - {quantity: air_temperature, name: T2M}
      - {quantity: air_pressure, name: PS}
      - {quantity: sea_level_pressure, name: SLP}
    time_stamp: The middle of an hourly mean, UTC.
    licence: The provider's terms of use.
    citation: MERRA-2, NASA Global Modeling and Assimilation Office.

  atlite:
    description: An atlite cutout.
    reader: weather
    variables:
      - {quantity: wind_speed, name: wnd100m, units: m/s, height_m: 100}
      - {quantity: direct_irradiance, name: influx_direct, units: W/m2, method: mean, stamps: end, interval_hours: 1}
      - {quantity: diffuse_irradiance, name: influx_diffuse, units: W/m2, method: mean, stamps: end, interval_hours: 1}
      - {quantity: air_temperature, name: temperature, units: K}
      - {quantity: air_pressure, name: pressure}
    time_stamp: As ERA5's. Sunshine from SARAH is the mean of the half-hourly images from its stamp to the next.
    licence: That of the data behind the cutout.

  wrf:
    description: WRF model output. Wind is at 10 m, and interpolated to 50, 80, 100, 120 and 150 m.
    reader: weather
    time_stamp: Instantaneous, UTC.
    licence: That of the file's provider.

  ww3:
    description: WAVEWATCH III as GRIB2; waves, and the wind that drove them.
    reader: weather
    variables:
      - {quantity: wave_height, name: swh}
      - {quantity: peak_period, name: perpw}
      - {quantity: wind_speed, name: si10, height_m: 10}
    time_stamp: Instantaneous, UTC; the time for which a message is valid.
    provider: wavewatch
    url: https://polar.ncep.noaa.gov/waves/hindcasts/multi_1
    coverage: The multi_1 hindcast is global and three-hourly, from February 2005 to May 2019.
    licence: The provider's terms of use.
    citation: WAVEWATCH III, NOAA National Centers for Environmental Prediction.

  roms:
    description: ROMS model output. Currents are rotated to east and north, at eight depths from 5 to 100 m.
    reader: weather
    time_stamp: As the file states it, UTC.
    licence: That of the file's provider.

  copernicus_marine:
    description: Copernicus Marine currents and waves.
    reader: weather
    variables:
      - {quantity: eastward_current, name: uo}
      - {quantity: northward_current, name: vo}
      - {quantity: wave_height, name: VHM0}
      - {quantity: peak_period, name: VTPK}
      - {quantity: energy_period, name: VTM10}
    time_stamp: As the file states it, UTC.
    licence: The provider's terms of use.
    citation: E.U. Copernicus Marine Service Information.

  globcurrent:
    description: GlobCurrent level 4 surface currents.
    reader: weather
    variables:
      - {quantity: eastward_current, name: eastward_eulerian_current_velocity}
      - {quantity: northward_current, name: northward_eulerian_current_velocity}
    time_stamp: As the file states it, UTC.
    licence: The provider's terms of use.
    citation: GlobCurrent.

  nrel:
    description: NREL's HDF5, CSV and .srw files of wind, waves and sun (NSRDB).
    reader: weather
    signature: '(?m)_data_timezone_|^(temperature_?|pressure_?|speed_?|direction_?){2,}$|_(time_zone|tz)(_.*)?\n.*\nyear_month'
    time_stamp: UTC in HDF5; the file's own time zone in CSV; the source's timezone in .srw.
    licence: The provider's terms of use.
    citation: National Laboratory of the Rockies (formerly NREL).

  ndbc:
    description: NDBC buoy files, standard meteorological or ADCP. The source gives the position and the anemometer's height.
    reader: weather
    signature: '^yy(yy)?_mm_dd_hh_'
    time_stamp: UTC.
    url: https://www.ndbc.noaa.gov/data/historical/stdmet
    licence: The provider's terms of use.
    citation: NOAA National Data Buoy Center.

  open_meteo:
    description: ERA5 wind, waves and sun at points, through Open-Meteo. It needs no key.
    reader: weather
    variables:
      - {quantity: global_irradiance, name: shortwave_radiation, method: mean, stamps: end}
      - {quantity: direct_irradiance, name: direct_radiation, method: mean, stamps: end}
      - {quantity: diffuse_irradiance, name: diffuse_radiation, method: mean, stamps: end}
      - {quantity: direct_normal_irradiance, name: direct_normal_irradiance, method: mean, stamps: end}
      # What a download saves.
      - {quantity: global_irradiance, name: global_irradiance_w_m2, method: mean, stamps: middle}
      - {quantity: direct_irradiance, name: direct_irradiance_w_m2, method: mean, stamps: middle}
    lends_names: false
    timezone: UTC
    signature: 'latitude_.*longitude_.*utc_offset_seconds'
    provider: open_meteo
    url: https://archive-api.open-meteo.com
    time_stamp: UTC. Radiation is saved at the middle of the hour that it covers.
    coverage: Global, hourly, from 1940. The free tier allows about 3,800 point-years of wind a day, 1,900 of waves or 1,300 of sun.
    licence: The free tier is for non-commercial use only.
    citation: Open-Meteo.com, from ERA5 (Copernicus Climate Change Service and ECMWF).

  nasa_power:
    description: NASA POWER, hourly or daily, as CSV or JSON.
    reader: weather
    signature: '^begin_header\n.*(nasa_)?power|nasa_power_.*(hourly|daily)|^type_feature_geometry_.*properties_parameter'
    time_stamp: The start of a mean, in UTC or local solar time as the header says.
    licence: The provider's terms of use.
    citation: POWER Project, NASA Langley Research Center.

  renewables_ninja:
    description: The output of a wind or solar plant at a point, from Renewables.ninja.
    reader: capacity_factors
    signature: '^renewables_ninja(?s:.*)_electricity'
    time_stamp: The start of an hourly mean, UTC.
    licence: CC BY-NC 4.0, which rules out commercial use.
    citation: Renewables.ninja (Staffell and Pfenninger, Energy 114, 2016).

  renewables_ninja_weather:
    description: MERRA-2 weather at a point, from Renewables.ninja.
    reader: weather
    signature: '^renewables_ninja(?s:.*)_(wind_speed|radiation_surface|swgdn|temperature|t2m)'
    time_stamp: The start of an hourly mean, UTC.
    licence: The provider's terms of use.
    citation: Renewables.ninja, from MERRA-2.

  pvgis_power:
    description: The hourly output of a PV system from PVGIS, as CSV or JSON.
    reader: capacity_factors
    signature: '^latitude_decimal_degrees(?s:.*)\ntime_p_|^inputs_location_.*_peak_power_\d.*_p_'
    time_stamp: The moment of the satellite's scan, UTC.
    licence: The provider's terms of use.
    citation: PVGIS, European Commission Joint Research Centre.

  pvgis:
    description: PVGIS typical years and hourly series, as CSV or JSON.
    reader: weather
    signature: '^latitude_decimal_degrees|^inputs_location_latitude'
    time_stamp: UTC. Irradiance is an instant, moved by the offset that the file states.
    licence: The provider's terms of use.
    citation: PVGIS, European Commission Joint Research Centre.

  cams:
    description: The CAMS radiation service's CSV.
    reader: weather
    signature: '(?m)^title_cams_|^observation_period_toa'
    time_stamp: Each row gives the interval of its sum.
    licence: The provider's terms of use.
    citation: Copernicus Atmosphere Monitoring Service.

  epw:
    description: EnergyPlus weather files, of a typical or an actual year.
    reader: weather
    signature: '^location_(?s:.*)\ndata_periods'
    time_stamp: Local standard time. Radiation covers the interval before its stamp.
    licence: That of the file's provider.

  tmy3:
    description: TMY3 and TMY2 files, of a typical or an actual year.
    reader: weather
    signature: '\ndate_mm_dd_yyyy_time_hh_mm_|^\d{5}_.*_[ns]_\d+_\d+_[ew]_\d+_\d+_\d+\n\d{12}'
    time_stamp: Local standard time. Radiation covers the interval before its stamp.
    licence: That of the file's provider.

  met_mast:
    description: Loggers' exports, from Campbell Scientific (TOA5), Windographer and NRG.
    reader: weather
    signature: '^toa5_|^created_.*_windographer|^(nrg|symphoniepro)_'
    time_stamp: The end of a mean in TOA5, its start in NRG's, and as Windographer states it.
    licence: Your own.

  table:
    description: Weather at stations, as CSV, Excel, Parquet or Feather, with a row for each station and time.
    reader: weather
    time_stamp: As the file states it; UTC unless the source gives a timezone.
    licence: That of the file's provider.

  wind_toolkit_csv:
    description: WIND Toolkit CSV downloads, one site a file.
    reader: weather
    time_stamp: Instantaneous, in the file's Data Timezone. Downloads omit 29 February by default.
    provider: wind_toolkit
    url: https://developer.nlr.gov/api/wind-toolkit/v2/wind/wtk-download.csv
    coverage: The contiguous United States and its coastal waters, 2 km, 2007 to 2014.
    licence: The provider's terms of use.
    citation: WIND Toolkit, National Laboratory of the Rockies (formerly NREL).

  capacity_factors:
    description: Your own net capacity factors and site list; any table, wide or long.
    reader: capacity_factors
    signature: '^(.*_)?capacity_factor(_|\n)'
    time_stamp: A value counts in the day of its stamp. One for a whole day keeps its date.
    licence: Your own.

  # Before production, whose signature ENTSO-E's exports of prices and of load match too.
  prices:
    description: The price of power; any timed table, or prices from ENTSO-E, SMARD or Energinet as downloaded.
    reader: prices
    signature: '^mtu_.*day_ahead_price|^(hour|time)utc_.*_(spot|dayahead)price|^datum_.*_deutschland_luxemburg_'
    time_stamp: The start of the interval that a price covers, unless the source says otherwise.
    licence: That of the file's provider.

  demand:
    description: A demand for power; any timed table, or load from ENTSO-E or EIA-930 as downloaded.
    reader: demand
    signature: 'actual_total_load|total_load_forecast|timestamp_hour_ending.*demand|utc_time_at_end_of_hour|(^|\n)period_(respondent_respondent_name_type|subba)_'
    time_stamp: The start of the interval that a value covers, unless the source says otherwise. EIA's mark its end.
    licence: That of the file's provider.

  production:
    description: A region's metered output; any timed table, or an ENTSO-E export as downloaded.
    reader: production
    signature: '(?m)^(area_)?mtu[_\n]|_mtu_(utc|[cew]et_)'
    time_stamp: The start of the interval that a value covers, unless the source says otherwise.
    licence: That of the file's provider.

  plants:
    description: Plants that exist, with their capacity and perhaps place and dates; a table or a vector file.
    reader: plants
    licence: That of the file's provider.

  streamflow:
    description: Inflow of hydro plants in m³/s; any table, with a column for each plant or a row for each plant and time.
    reader: streamflow
    time_stamp: The start of the interval that a value covers, on the file's own clock.
    licence: That of the file's provider.

  rainfall:
    description: Rain in mm; any table, with a column for each station or a row for each station and time.
    reader: rainfall
    time_stamp: The start of the interval that a value covers, on the file's own clock.
    licence: That of the file's provider.

  bathymetry:
    description: Elevation or depth on a grid; NetCDF, GeoTIFF or ESRI ASCII (GEBCO, ETOPO).
    reader: bathymetry
    provider: etopo
    url: https://coastwatch.pfeg.noaa.gov/erddap/griddap/etopo180.nc
    coverage: A download is NOAA's ETOPO1, global at one arc-minute.
    licence: That of the file's provider.

  coastline:
    description: A coast as a table of points, or as lines or polygons in a vector file (shapefile, GeoJSON, GeoPackage).
    reader: coastline
    provider: natural_earth
    url: https://naciscdn.org/naturalearth/10m/physical/ne_10m_coastline.zip
    coverage: A download is Natural Earth's global coastline at 1:10 million.
    licence: That of the file's provider.
