"""Temoa's test systems, as they are and with one more rule each, and the objective that Temoa gives for each.

The objectives are in millions. Those of the systems as they are, Temoa publishes. The others come from solving the
changed database with Temoa (4.1.0 with its extension growth_rates, or for version 3 the tag v3.0) and HiGHS.
"""

import re
import shutil
import sqlite3
from contextlib import closing
from typing import NamedTuple


class Case(NamedTuple):
    system: str
    objective: float
    sql: str = ""
    keys: tuple = ()


def rows(table, *values):
    """SQL that adds rows, which give a table's first columns."""
    return "".join(f"insert into {table} values ({row});" for row in values)


U, U3, M, S = "utopia_v4", "utopia_v3", "mediumville_v4", "seasonal_storage_v4"
REPRESENTATIVE, CONSECUTIVE = (
    (("time_sequencing", "representative_periods"),),
    (("time_sequencing", "consecutive_days"),),
)
GROUP = rows("tech_group", "'clean'") + rows("tech_group_member", "'clean', 'E21'", "'clean', 'E31'")
FIRM = "update technology set reserve = 1 where tech like 'E__';" + rows("planning_reserve_margin", "'utopia', 0.3")
CREDITS = """
    insert into capacity_credit select distinct region, period, tech, vintage, 0.6, '' from cost_fixed
    where tech like 'E__';
"""
RAMPS = "update technology set flag = 'p' where flag = 'pb';"
LINES = """
    update technology set reserve = 1 where tech in ('FGF_pipe', 'batt', 'EH');
    insert into planning_reserve_margin values ('B', 0.4, '');
    insert into capacity_credit values ('A-B', 2025, 'FGF_pipe', 2025, 0.9, ''),
        ('B-A', 2025, 'FGF_pipe', 2025, 0.5, ''),
        ('B', 2025, 'batt', 2025, 0.3, ''), ('B', 2025, 'EH', 2025, 0.2, '');
"""


def growth(table, technology, rate, seed):
    return rows(f"limit_{table}", f"'utopia', '{technology}', 'le', {rate}, {seed}")


PUBLISHED = {
    "utopia 3": Case(U3, 36535.6312),
    "utopia 4": Case(U, 34853.6835),
    "mediumville": Case(M, 7035.7275),
    "seasonal storage": Case(S, 76661.0231, keys=REPRESENTATIVE),
}
CHANGED = {
    "consecutive days": Case(U, 34702.4744, "update cost_invest set cost = 50 where tech = 'E51';", CONSECUTIVE),
    "input split": Case(
        M,
        8446.0359,
        "insert into efficiency values ('B', 'ELC', 'heater', 2025, 'RH', 0.5, '', '');"
        + rows("limit_tech_input_split", "'B', 2025, 'ELC', 'heater', 'ge', 0.4")
        + "update cost_invest set cost = 90 where tech = 'GeoHeater';",
    ),
    "yearly output split": Case(
        U,
        35213.0988,
        rows("limit_tech_output_split_annual", "'utopia', 2000, 'SRE', 'GSL', 'e', 0.3")
        + "delete from limit_tech_output_split;"
        + rows("limit_activity", "'utopia', 2000, 'SRE', 'ge', 5"),
    ),
    "annual": Case(U, 34934.9248, "update technology set annual = 1 where tech in ('E70', 'RHO');"),
    "resource": Case(U, 35720.9374, rows("limit_resource", "'utopia', 'IMPHCO1', 'le', 30")),
    "activity share": Case(
        U, 35313.5701, GROUP + rows("limit_activity_share", "'utopia', 2000, 'clean', 'E01', 'ge', 0.8")
    ),
    "capacity share": Case(
        U, 35174.6081, GROUP + rows("limit_capacity_share", "'utopia', 2010, 'E01', 'clean', 'le', 0.5")
    ),
    "new capacity": Case(U, 36307.5230, GROUP + rows("limit_new_capacity", "'global', 'clean', 2000, 'e', 0.4")),
    "new capacity share": Case(
        U, 34984.1709, rows("limit_new_capacity_share", "'utopia', 'TXE', 'TXD', 2000, 'ge', 0.5")
    ),
    "growth": Case(U, 34921.6726, growth("growth_capacity", "TXD", 0.1, 1.5)),
    "degrowth": Case(U, 34873.7834, growth("degrowth_capacity", "E70", 0.02, 0.01)),
    "growth of new": Case(U, 35117.4558, growth("growth_new_capacity", "TXD", 0.2, 0.5)),
    "change in new": Case(U, 35061.5697, growth("growth_new_capacity_delta", "TXD", 0.1, 0.8)),
    "annual factor": Case(
        U,
        35376.2257,
        rows(
            "limit_annual_capacity_factor",
            "'utopia', 'E01', 2000, 'ELC', 'le', 0.2",
            "'utopia', 'E70', 1980, 'ELC', 'ge', 0.3",
        ),
    ),
    "seasonal factor": Case(
        U, 35632.8394, rows("limit_seasonal_capacity_factor", "'utopia', 'winter', 'E01', 'le', 0.3")
    ),
    "ramps": Case(
        U,
        34790.2292,
        RAMPS + rows("ramp_up_hourly", "'utopia', 'E01', 0.004") + rows("ramp_down_hourly", "'utopia', 'E01', 0.002"),
    ),
    "ramps with stores": Case(
        S,
        77611.4372,
        rows("ramp_up_hourly", "'region', 'generator', 0.01") + rows("ramp_down_hourly", "'region', 'generator', 0.02"),
        REPRESENTATIVE,
    ),
    "emission cost": Case(
        U, 39849.4924, rows("cost_emission", "'utopia', 2000, 'co2', 40", "'utopia', 2010, 'co2', 90")
    ),
    "standard": Case(
        U,
        35291.2300,
        GROUP
        + "update technology set reserve = 1 where tech like 'E__';"
        + rows("rps_requirement", "'utopia', 2010, 'clean', 0.6"),
    ),
    "reserve": Case(U, 34885.1960, FIRM + CREDITS),
    "dynamic reserve": Case(
        U,
        34946.1527,
        FIRM + rows("reserve_capacity_derate", "'utopia', 'winter', 'E70', 2000, 0.5"),
        (("reserve_method", "dynamic"),),
    ),
    "reserve over lines": Case(M, 8759.5166, LINES),
    "early retirement": Case(U, 34747.4977, "update technology set retire = 1 where unlim_cap = 0;"),
    "survival": Case(
        U,
        34887.9064,
        rows(
            "lifetime_survival_curve",
            *(f"'utopia', {year}, 'E01', 2000, {share}" for year, share in ((2000, 1), (2015, 0.8), (2040, 0))),
        ),
    ),
    "materials": Case(
        U,
        35333.1536,
        rows("construction_input", "'utopia', 'ELC', 'TXD', 2000, 3")
        + rows("end_of_life_output", "'utopia', 'TXD', 1990, 'DSL', 2")
        + rows("emission_embodied", "'utopia', 'co2', 'E01', 2000, 5")
        + rows("emission_end_of_life", "'utopia', 'co2', 'TXD', 1990, 4")
        + rows("cost_emission", "'utopia', 2000, 'co2', 10"),
    ),
    "storage 3": Case(U3, 36526.3471, "update CostInvest set cost = 50 where tech = 'E51';"),
    "ramps 3": Case(
        U3, 36516.9787, RAMPS + rows("RampUp", "'utopia', 'E01', 0.05") + rows("RampDown", "'utopia', 'E01', 0.05")
    ),
    "growth 3": Case(
        U3, 36567.3161, rows("GrowthRateMax", "'utopia', 'RHO', 1.1") + rows("GrowthRateSeed", "'utopia', 'RHO', 38")
    ),
    "limits 3": Case(
        U3,
        38490.1249,
        rows("MaxNewCapacity", "'utopia', 2000, 'TXD', 1")
        + rows("MinAnnualCapacityFactor", "'utopia', 2000, 'E70', 'ELC', 0.2")
        + rows("CostEmission", "'utopia', 2000, 'co2', 40"),
    ),
    "reserve 3": Case(
        U3,
        36558.2639,
        "update technology set reserve = 1 where tech like 'E__';" + CREDITS.replace("y_c", "yc").replace("t_f", "tf"),
    ),
}


def write(shared, case, file):
    """A copy of the case's database, with its changes. Columns that its rows leave out are NULL."""
    shutil.copyfile(shared / f"data/temoa/{case.system}.sqlite", file)
    with closing(sqlite3.connect(file)) as connection:
        for statement in case.sql.split(";"):
            row = re.fullmatch(r"\s*insert into (\w+) values \(([^()]*)\)", statement)
            lacking = (
                len(connection.execute(f"pragma table_info({row[1]})").fetchall()) - row[2].count(",") - 1 if row else 0
            )
            connection.execute(statement[:-1] + ", null" * lacking + statement[-1:])
        connection.commit()
    return {"system": str(file), **dict(case.keys)}
