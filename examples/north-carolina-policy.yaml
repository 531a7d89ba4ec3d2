# What North Carolina's CO2 cap and its hurricanes cost its power system.
# The files are not part of Offing. They come from github.com/vaduraes/TemoaHurricane_V2, by Victor Duraes de Faria.
# Put these in a folder `data` beside this file:
#   NC_EnergySystem2023.sqlite  as it is there
#   hazus_nc_gusts.csv          its Hazus gusts, a row for each census tract, under gust_20y_mph to gust_1000y_mph
#   fragility_curves.csv        its fragility curves, with the columns of tables/fragility.csv
#   technology_fragility.csv    the columns `technology` and `curve`
# For the cap alone, fetch the first and delete the last two. small-grid.yaml needs nothing.
name: north-carolina-policy

expansions:
  state:
    system: &system data/NC_EnergySystem2023.sqlite
    cases:
      no_cap: {without_limits: co2_at}
      # An illustration of faster progress, not a published path: factors on the database's own costs.
      fast:
        capital_cost: &fast
          "*PV_New": {2023: 1, 2030: 0.6, 2050: 0.55}
          "*Wind_New*": {2023: 1, 2030: 0.7, 2050: 0.6}
          Batt_*: {2023: 1, 2030: 0.55, 2050: 0.4}
        fixed_cost: *fast
      fast_no_cap: {without_limits: co2_at, capital_cost: *fast, fixed_cost: *fast}

  storms:
    system: *system
    block_starts_h: [7, 19]
    hurricanes: &hurricanes
      gusts: data/hazus_nc_gusts.csv
      fragility: data/fragility_curves.csv
      technology_curves: data/technology_fragility.csv
      regions: {R1: 130, R2: 111, R3: 0}
      curves:  # for the technologies that the file names otherwise
        "*PV_New": solar_Kabre
        LandWind_*: wind_land_Bouchard
        OffshoreWind_*: wind_offshore_Massachusetts_Wilkie
        Biomass_CCS90_New: SECBM
        FT_*: none

  # The goals for offshore wind of the state's Executive Order 218, of 2021.
  storms_with_mandate:
    system: *system
    block_starts_h: [7, 19]
    cases:
      offshore: {mandates_mw: {OffshoreWind_*: {2030: 2800, 2040: 8000}}}
    hurricanes: {<<: *hurricanes, case: offshore}
