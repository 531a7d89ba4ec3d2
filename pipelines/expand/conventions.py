"""Where the versions of Temoa account differently. Plain tables are read as version 2 is."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Conventions:
    pays_in_arrears: bool = False  # a year's costs fall due as it ends, and not as it begins
    spreads_loans: bool = True  # over the plant's life, before the years beyond the plan are dropped
    ends_fixed_costs: bool = True  # a plant that retires pays for the period's first years, and not a share of all
    ends_variable_costs: bool = False  # and pays to run only in those years
    spills_unused: bool = False  # what nothing takes in a region and period may be made there all the same
    levels_routes: bool = True  # baseload holds each route level, and not only their sum
    nets_reserve: bool = False  # the reserve's load is net of charging and of flows on lines that count towards it
    debits_exports: bool = False  # such a line's capacity is taken from the reserve at its start
    ramps_hourly: bool = False  # a ramp's rate is for an hour and holds round the clock, and is not for a slice
    shares_first_level: bool = False  # over consecutive days, a store begins every period with the same charge


BY_VERSION = {
    2: Conventions(),
    3: Conventions(
        spreads_loans=False,
        ends_variable_costs=True,
        spills_unused=True,
        levels_routes=False,
        nets_reserve=True,
        shares_first_level=True,
    ),
    4: Conventions(
        pays_in_arrears=True,
        ends_fixed_costs=False,
        spills_unused=True,
        levels_routes=False,
        nets_reserve=True,
        debits_exports=True,
        ramps_hourly=True,
    ),
}
