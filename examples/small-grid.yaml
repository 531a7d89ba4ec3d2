# A made-up system of two regions, as plain tables. It needs no other data.
name: small-grid

expansions:
  small:
    system: tables/system
    simulated: true
    reserve_margin: 0.15
    cases:
      no_cap: {without_limits: co2}
      dear_gas: {fuel_price: {gas: {2025: 1, 2035: 2}}}
    hurricanes:
      gusts: tables/gusts.csv
      fragility: tables/fragility.csv
      curves: {wind: light, solar: light, link: light, gas: none, "*": heavy}
