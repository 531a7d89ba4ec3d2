# An Offing study. Point the paths at your files, then: offing run study.yaml
# Paths are relative to this file and may be globs. `offing catalog` lists datasets and devices.
name: my-study

# period: {start: 2007-01-01, end: 2019-12-31}  # by default, all that the files hold
# holdout: {start: 2017-01-01}                  # days kept out of training, to check plans on

sources:
  weather:
    dataset: weather  # optional once the files are there
    path: data/weather/*.nc  # NetCDF, GRIB, a provider's CSV, an EPW file or any table
    # `offing inspect data/weather/*.nc` shows what is read, and which keys the files need, such as:
    # variables:
    #   wind_speed: {name: ws, units: m/s, height_m: 100}

  # Depth and distance to shore set each site's cost. Without them, give annual_cost_usd below.
  depth: {dataset: bathymetry, path: data/elevation.nc}
  coast: {dataset: coastline, path: data/coast.shp}

  # Your own net capacity factors need no device:
  # fleet: {dataset: capacity_factors, path: data/series.csv, sites: data/sites.csv}

technologies:
  wind:
    device: offshore_wind_6mw  # or wave_1500kw, current_4mw; any of its figures can be overridden here
    source: weather
    max_units_per_site: 50
    min_distance_to_shore_km: 10
    # max_depth_m: 60
    # power_curve: data/turbine.csv  # columns wind_speed_m_s and power_kw
    # annual_cost_usd: 2500000       # of one unit

# The set `history` always exists. A GAN adds years that could have happened.
scenarios:
  gan: {method: gan, years: 30, seed: 1}

frontiers:
  firm:
    risk: cvar    # most output on the worst days; or variance
    alpha: 0.05   # the share of days that count as worst
    scenarios: gan
    units: {wind: 100}
    radius_km: 50  # all units of a technology stand this near one centre
    points: 8      # from the cheapest plan to the firmest
    gap: 0.001     # prove each plan within 0.1% of the best
    # window_days: 5  # plan against lulls of this many days, and not single days

# What each plan is worth to a power system. The manual also covers `calibrations` and `forecasts`.
# expansions:
#   grid:
#     system: data/system.sqlite  # a Temoa database, or a folder of plain tables
#     portfolios: {frontier: firm, region: R1, years: [2030, 2050]}
