"""Where each version of Temoa keeps what the model reads, and its defaults. The internal form is near to version 4.

A table's name is matched without case or underscores. Among columns, `a|b` is the first that the table has, and `'x'`
a constant. The last column is the table's value, and the others are its key.
"""

from dataclasses import dataclass

FLAGS = ("unlim_cap", "annual", "reserve", "retire", "flex", "seas_stor")
GROWTHS = tuple(
    f"limit_{way}_{what}"
    for way in ("growth", "degrowth")
    for what in ("capacity", "new_capacity", "new_capacity_delta")
)
# Of the limits, `kind` says what `name` is: a technology, a group, either, or a group of MinGenGroupWeight.
# A period of 0 is every period, and a vintage of 0 every vintage.
COLUMNS = {
    "setting": "element value",
    "time_period": "period flag",
    "time_season": "season fraction",
    "time_of_day": "tod hours",
    "segment_fraction": "season tod segfrac",
    "time_season_sequential": "step season length",
    "commodity": "commodity flag",
    "technology": "technology flag",
    **dict.fromkeys(FLAGS, "technology is_set"),
    "efficiency": "region input_comm tech vintage output_comm efficiency",
    "existing_capacity": "region tech vintage capacity",
    "capacity_to_activity": "region tech c2a",
    "lifetime_tech": "region tech lifetime",
    "lifetime_process": "region technology vintage lifetime",
    "lifetime_survival_curve": "region period tech vintage fraction",
    "loan_lifetime_process": "region technology vintage lifetime",
    "loan_rate": "region technology vintage rate",
    "cost_invest": "region tech vintage cost",
    "cost_fixed": "region period tech vintage cost",
    "cost_variable": "region period tech vintage cost",
    "cost_emission": "region period emis_comm cost",
    "capacity_credit": "region period tech vintage credit",
    "reserve_capacity_derate": "region season tech vintage factor",
    "planning_reserve_margin": "region margin",
    "capacity_factor_tech": "region season tod tech factor",
    "capacity_factor_process": "region season tod tech vintage factor",
    "storage_duration": "region tech duration",
    "limit_storage_level_fraction": "region step tod tech vintage operator fraction",
    "demand": "region period commodity demand",
    "demand_specific_distribution": "region period season tod demand_name dsd",
    "emission_activity": "region emis_comm input_comm tech vintage output_comm activity",
    "emission_embodied": "region emis_comm tech vintage value",
    "emission_end_of_life": "region emis_comm tech vintage value",
    "construction_input": "region input_comm tech vintage value",
    "end_of_life_output": "region output_comm tech vintage value",
    "linked_tech": "region tech emis_comm driven_tech",
    "ramp_up_hourly": "region tech ramp",
    "ramp_down_hourly": "region tech ramp",
    "limit_tech_input_split": "region period tech input_comm operator proportion",
    "limit_tech_input_split_annual": "region period tech input_comm operator proportion",
    "limit_tech_output_split": "region period tech output_comm operator proportion",
    "limit_tech_output_split_annual": "region period tech output_comm operator proportion",
    "tech_group_member": "region group_name tech weight",
    "capacity_weight": "region group_name tech weight",
    "activity_weight": "region group_name technology weight",
    "limit_emission": "region period emis_comm operator value",
    "limit_capacity": "region period name kind operator capacity",
    "limit_activity": "region period name kind operator amount",
    "limit_new_capacity": "region period name kind operator capacity",
    "limit_resource": "region name operator amount",
    "limit_activity_share": "region period name whole operator share",
    "limit_capacity_share": "region period name whole operator share",
    "limit_new_capacity_share": "region period name whole operator share",
    "limit_annual_capacity_factor": "region period name vintage output_comm operator factor",
    "limit_seasonal_capacity_factor": "region period season name operator factor",
    "rps_requirement": "region period name share",
    **dict.fromkeys(GROWTHS, "region name operator growth"),
    **{f"{table}_seed": "region name operator seed" for table in GROWTHS},
    "growth_factor": "region tech amount",
    "growth_seed": "region tech capacity",
}
Sources = dict[str, dict[str, str]]  # by internal table: the tables that fill it, each with its columns


@dataclass(frozen=True)
class Version:
    name: str
    rules: int  # whose accounting it has: 2, 3 or 4
    sources: Sources
    capacity_credit: float
    loan_years: float | None  # None is the plant's life
    reserve_margin: float | None  # of a region that states none
    time_sequencing: str


def _same(*tables: str) -> Sources:
    return {table: {table: COLUMNS[table].replace("technology", "tech")} for table in tables}


def _pair(table: str, columns: str, value: str) -> dict[str, str]:
    """The tables MaxTABLE and MinTABLE. In `value`, `*` stands for `max` or `min`."""
    bounds = (("max", "le"), ("min", "ge"))
    return {f"{word}{table}": f"{columns} '{operator}' {value.replace('*', word)}" for word, operator in bounds}


_4: Sources = {
    **_same(
        "technology", "efficiency", "existing_capacity", "capacity_to_activity", "lifetime_tech", "lifetime_process",
        "lifetime_survival_curve", "loan_lifetime_process", "loan_rate", "cost_invest", "cost_fixed", "cost_variable",
        "cost_emission", "capacity_credit", "reserve_capacity_derate", "planning_reserve_margin", "storage_duration",
        "capacity_factor_tech", "capacity_factor_process", "demand", "demand_specific_distribution", "time_period",
        "emission_activity", "emission_embodied", "emission_end_of_life", "construction_input", "end_of_life_output",
        "limit_tech_input_split", "limit_tech_input_split_annual", "limit_tech_output_split",
        "limit_tech_output_split_annual", "limit_emission",
    ),
    "setting": {"metadata": "element value", "metadata_real": "element value"},
    "time_season": {"time_season": "season segment_fraction"},
    "time_of_day": {"time_of_day": "tod hours|'1'"},
    "time_season_sequential": {"time_season_sequential": "seas_seq season segment_fraction|num_days"},
    "commodity": {"commodity": "name flag"},
    **{flag: {"technology": f"tech {flag}|'0'"} for flag in FLAGS},
    "limit_storage_level_fraction": {
        "limit_storage_level_fraction": "region season tod tech vintage|'0' operator fraction"
    },
    "linked_tech": {"linked_tech": "primary_region primary_tech emis_comm driven_tech"},
    **{table: {table: "region tech rate"} for table in ("ramp_up_hourly", "ramp_down_hourly")},
    "tech_group_member": {"tech_group_member": "'global' group_name tech '1'"},
    "limit_capacity": {"limit_capacity": "region period tech_or_group 'either' operator capacity"},
    "limit_activity": {"limit_activity": "region period tech_or_group 'either' operator activity"},
    "limit_new_capacity": {"limit_new_capacity": "region vintage|period tech_or_group 'either' operator new_cap"},
    "limit_resource": {"limit_resource": "region tech_or_group operator cum_act"},
    **{
        table: {table: "region period|vintage sub_group super_group operator share"}
        for table in ("limit_activity_share", "limit_capacity_share", "limit_new_capacity_share")
    },
    "limit_annual_capacity_factor": {
        "limit_annual_capacity_factor": "region period|'0' tech_or_group|tech vintage|'0' output_comm operator factor"
    },
    "limit_seasonal_capacity_factor": {
        "limit_seasonal_capacity_factor": "region period|'0' season tech_or_group|tech operator factor"
    },
    "rps_requirement": {"rps_requirement": "region period tech_group requirement"},
    **{table: {table: "region tech_or_group operator rate"} for table in GROWTHS},
    **{f"{table}_seed": {table: "region tech_or_group operator seed"} for table in GROWTHS},
}  # fmt: skip

_3_1: Sources = _4 | {
    "time_season": {"TimeSeason": "season '1'"},
    "segment_fraction": {"TimeSegmentFraction": "season tod segfrac"},
}


def _older_limits(region: str, period: str, values: dict[str, str]) -> Sources:
    """Versions 2 and 3 have a table for each bound of each limit. `values` has the columns of their figures."""
    of_tech = f"{region} {period} tech 'technology'"
    of_group = f"{region} {period} group_name 'group'"
    measures = {"Capacity": "capacity", "Activity": "activity", "NewCapacity": "new_capacity"}
    return {
        **{
            f"limit_{name}": _pair(table, of_tech, values[table]) | _pair(f"{table}Group", of_group, values["Group"])
            for table, name in measures.items()
        },
        **{
            f"limit_{name}_share": _pair(f"{table}Share", f"{region} {period} tech group_name", values["Share"])
            for table, name in measures.items()
        },
        "limit_annual_capacity_factor": _pair(
            "AnnualCapacityFactor", f"{region} {period} tech '0' output_comm", "factor|*_acf"
        ),
        "limit_emission": {"EmissionLimit": f"{region} {period} emis_comm 'le' value|emis_limit"},
        "limit_resource": {"MaxResource": f"{region} tech 'le' max_res|maxres"},
        "limit_tech_input_split": {"TechInputSplit": f"{region} {period} tech input_comm 'ge' min_proportion|ti_split"},
        "limit_tech_input_split_annual": {
            "TechInputSplitAverage": f"{region} {period} tech input_comm 'ge' min_proportion|ti_split"
        },
        "limit_tech_output_split": {
            "TechOutputSplit": f"{region} {period} tech output_comm 'ge' min_proportion|to_split"
        },
        "growth_factor": {"GrowthRateMax": f"{region} tech rate|growthrate_max"},
        "growth_seed": {"GrowthRateSeed": f"{region} tech seed|growthrate_seed"},
        "ramp_up_hourly": {"RampUp": f"{region} tech rate|ramp_up"},
        "ramp_down_hourly": {"RampDown": f"{region} tech rate|ramp_down"},
    }


_3: Sources = {
    **_3_1,
    **_older_limits(
        "region",
        "period",
        {
            "Capacity": "*_cap",
            "Activity": "*_act",
            "NewCapacity": "*_cap",
            "Group": "*_cap|*_act|*_new_cap",
            "Share": "*_proportion|max_proportion",
        },
    ),
    "demand_specific_distribution": {"DemandSpecificDistribution": "region '0' season tod demand_name dds|dsd"},
    "loan_lifetime_process": {"LoanLifetimeTech": "region tech '0' lifetime"},
}

_R = "regions|'R1'"  # the oldest databases have one region, and no such column
_SLICE = "season_name time_of_day_name"
_2: Sources = {
    **_older_limits(
        _R,
        "periods|t_periods",
        {
            "Capacity": "*cap",
            "Activity": "*act",
            "NewCapacity": "*cap",
            "Group": "*_cap_g|*_act_g|*newcap",
            "Share": "*actshare|*capshare|maxcapshare",
        },
    ),
    "setting": {"GlobalDiscountRate": "'global_discount_rate' rate"},
    "time_period": {"time_periods": "t_periods flag"},
    "time_season": {"time_season": "t_season '1'"},
    "time_of_day": {"time_of_day": "t_day '1'"},
    "segment_fraction": {"SegFrac": f"{_SLICE} segfrac"},
    "technology": {"technologies": "tech flag"},
    **{flag: {f"tech_{flag}": "tech '1'"} for flag in ("reserve", "annual", "flex")},
    "retire": {"tech_retirement": "tech '1'"},
    "efficiency": {"Efficiency": f"{_R} input_comm tech vintage output_comm efficiency"},
    "existing_capacity": {"ExistingCapacity": f"{_R} tech vintage exist_cap"},
    "capacity_to_activity": {"CapacityToActivity": f"{_R} tech c2a"},
    "lifetime_tech": {"LifetimeTech": f"{_R} tech life"},
    "lifetime_process": {"LifetimeProcess": f"{_R} tech vintage life_process"},
    "loan_lifetime_process": {"LifetimeLoanTech": f"{_R} tech '0' loan"},
    "loan_rate": {"DiscountRate": f"{_R} tech vintage tech_rate"},
    "cost_invest": {"CostInvest": f"{_R} tech vintage cost_invest"},
    "cost_fixed": {"CostFixed": f"{_R} periods tech vintage cost_fixed"},
    "cost_variable": {"CostVariable": f"{_R} periods tech vintage cost_variable"},
    "capacity_credit": {"CapacityCredit": f"{_R} periods tech vintage cf_tech"},
    "planning_reserve_margin": {"PlanningReserveMargin": f"{_R} reserve_margin"},
    "capacity_factor_tech": {"CapacityFactorTech": f"{_R} {_SLICE} tech cf_tech"},
    "capacity_factor_process": {"CapacityFactorProcess": f"{_R} {_SLICE} tech vintage cf_process"},
    "storage_duration": {"StorageDuration": f"{_R} tech duration"},
    "demand": {"Demand": f"{_R} periods demand_comm demand"},
    "demand_specific_distribution": {"DemandSpecificDistribution": f"{_R} '0' {_SLICE} demand_name dds"},
    "emission_activity": {"EmissionActivity": f"{_R} emis_comm input_comm tech vintage output_comm emis_act"},
    "linked_tech": {"LinkedTechs": "primary_region primary_tech emis_comm linked_tech"},
    "tech_group_member": {"tech_groups": "region|'global' group_name|'-' tech '1'"},
    "capacity_weight": {"TechGroupWeight": f"{_R} group_name tech weight"},
    "activity_weight": {"MinGenGroupWeight": f"{_R} group_name tech act_fraction"},
}
_2["limit_capacity"]["maxCapacityGroup"] = (
    "regions|'global' periods|t_periods group_name 'capacity_weight' 'le' max_cap_g"
)
_2["limit_activity"]["MinGenGroupTarget"] = "'global' periods|t_periods group_name 'activity_weight' 'ge' min_act_g"

VERSIONS = {
    "2": Version("2", 2, _2, 1.0, 10, 0.2, "seasonal_timeslices"),
    "3": Version("3", 3, _3, 0.0, 10, 0.2, "consecutive_days"),
    "3.1": Version("3.1", 4, _3_1, 0.0, None, None, "seasonal_timeslices"),
    "4": Version("4", 4, _4, 0.0, None, None, "seasonal_timeslices"),
}
