# National curves from hourly ERA5 area means (M. De Felice, ERA-NUTS) and metered output.
# The weather has one series a country and no coordinates, so there is a curve to fit but no map.
# The files are not part of Offing. Take the Feather files from github.com/matteodefelice/modelling-electricity-generation-with-era5,
# and Finland's Actual Generation per Production Type for 2017 from the ENTSO-E Transparency Platform.
# Put them in a folder `data` beside this file.
name: nordic-calibration

sources:
  fi_wind:
    dataset: table
    path: data/FI-NUTS0.feather
    latitude: 64
    longitude: 26
    variables: &at_100_m
      wind_speed: {name: ws100, units: m/s, height_m: 100}
  dk_wind: {dataset: table, path: data/DK-NUTS0.feather, latitude: 56, longitude: 10, variables: *at_100_m}
  # As downloaded from the ENTSO-E Transparency Platform.
  fi_output: {dataset: production, path: data/Actual Generation*.csv}
  # Onshore only, from Open Power System Data.
  dk_output:
    dataset: production
    path: data/DK_wind_onshore_generation_actual-hourly.feather
    columns: {power_mw: Value}

calibrations:
  finland:
    wind: fi_wind
    production: fi_output
    # The Finnish Wind Power Association: 2,044 MW at the end of 2017, of which 515 were new.
    installed_mw: {2017-01-01: 1529, 2018-01-01: 2044}
    period: &year {start: 2017-01-01, end: 2017-12-31}
  denmark:
    wind: dk_wind
    production: dk_output
    installed_mw: 4200  # an assumed round figure: it scales the curve and its errors, and does not change R²
    period: *year
