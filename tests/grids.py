"""A small made-up power system in each form that Offing reads, and a second opinion on break-even."""

import sqlite3
from contextlib import closing

import highspy
import numpy as np
import polars as pl

from pipelines.expand.break_even import Market
from pipelines.expand.inputs import Tables
from pipelines.expand.preparation import prepare_offers
from pipelines.expand.programme import MW, USD
from pipelines.expand.results import case_system, read_offers
from tests.support import work_on
from warehouse.database import connect
from warehouse.lake.jobs import result_of

HOURS, PERIODS, REGIONS = (0, 6, 9, 18), (2025, 2030, 2035), ("coast", "inland")
LOAD_MW, SUN, WIND = (500, 700, 800, 1000), (0, 0.3, 0.7, 0), (0.5, 0.3, 0.2, 0.4)
GROWTH, SIZE = {2025: 1, 2030: 1.2, 2035: 1.5}, {"coast": 0.4, "inland": 1}
CAPS_T, GAS_USD = {2030: 2e6, 2035: 2e5}, {2025: 20, 2030: 24, 2035: 28}


def plant(technology, region, life_years, capex=None, fixed=None, variable=None, **more):
    costs = {"capex_usd_per_kw": capex, "fixed_usd_per_kw_year": fixed, "variable_usd_per_mwh": variable}
    return {"technology": technology, "region": region, "life_years": life_years} | costs | more


PLANTS = [
    plant("old", "inland", 30, None, 30, 4, year=2000, existing_mw=900, fuel="gas", efficiency=0.35),
    plant("cycle", None, 30, 900, 25, 2, fuel="gas", efficiency=0.55),
    plant("ccs", "inland", 30, 1300, 35, 4, fuel="gas", efficiency=0.48, capture_share=0.9, capture_usd_per_t=12),
    plant("solar", "inland", 25, 1000, 15),
    plant("wind", "coast", 10, 1600, 35),
    plant("battery", "inland", 10, 1000, 8, 0.5, storage_hours=4, efficiency=0.85),
    plant("link", "coast", 40, 200, to_region="inland"),
]


def plain_tables():
    return {
        "periods": pl.DataFrame([{"period": p, "years": 5, "co2_cap_t": CAPS_T.get(p)} for p in PERIODS]),
        "seasons": pl.DataFrame({"season": ["year"], "first_month": [1], "last_month": [12]}),
        "demand": pl.DataFrame(
            {"region": r, "period": p, "season": "year", "hour": hour, "demand_mw": float(mw * SIZE[r] * GROWTH[p])}
            for r in REGIONS
            for p in PERIODS
            for hour, mw in zip(HOURS, LOAD_MW, strict=True)
        ),
        "plants": pl.DataFrame(PLANTS),
        "fuels": pl.DataFrame(
            {"fuel": "gas", "period": p, "price_usd_per_mwh": usd, "co2_t_per_mwh": 0.2} for p, usd in GAS_USD.items()
        ),
        "availability": pl.DataFrame(
            {"technology": name, "season": "year", "hour": hour, "capacity_factor": float(factor)}
            for name, factors in (("solar", SUN), ("wind", WIND))
            for hour, factor in zip(HOURS, factors, strict=True)
        ),
    }


def write_plain(folder, **changes):
    folder.mkdir(exist_ok=True)
    for name, table in (plain_tables() | changes).items():
        table.write_csv(folder / f"{name}.csv")
    return folder.name


def write_temoa(file, sql=""):
    """The same system in PJ, GW, M$ and kt, with fuel bought and carbon stored as Temoa's users model them."""
    pj, shares, tables = 3.6e-6, np.diff([*HOURS, 24]) / 24, {}

    def add(table, **row):
        tables.setdefault(table, []).append(row)

    for year in (2000, *PERIODS, 2040):
        add("time_periods", t_periods=year, flag="e" if year == 2000 else "f")
    add("time_season", t_season="year")
    add("GlobalDiscountRate", rate=0.05)
    slices = [{"season_name": "year", "time_of_day_name": f"h{hour}"} for hour in HOURS]
    for part, share in zip(slices, shares, strict=True):
        add("time_of_day", t_day=part["time_of_day_name"])
        add("SegFrac", **part, segfrac=share)
    energy = shares * LOAD_MW * 8760 * pj
    for region in REGIONS:
        for p in PERIODS:
            total = energy.sum() * SIZE[region] * GROWTH[p]
            add("Demand", regions=region, periods=p, demand_comm="use", demand=total, demand_units="PJ")
        for part, share in zip(slices, energy / energy.sum(), strict=True):
            add("DemandSpecificDistribution", regions=region, **part, demand_name="use", dds=share)
    for p in PERIODS:
        add("EmissionLimit", regions="global", periods=p, emis_comm="captured", emis_limit=0)
        if p in CAPS_T:
            add("EmissionLimit", regions="coast+inland", periods=p, emis_comm="co2", emis_limit=CAPS_T[p] / 1e3)
    services = [plant("supply", None, 99), plant("wires", None, 99), plant("store", None, 99, variable=12 * 1e3 * pj)]
    ends = {"supply": ("ethos", "gas"), "wires": ("power", "use"), "store": ("ethos", "stored")}
    for row in PLANTS + services:
        name, efficiency, is_line = row["technology"], row.get("efficiency", 1), "to_region" in row
        add("technologies", tech=name, flag="ps" if "storage_hours" in row else "p")
        source = row.get("fuel", "power" if is_line or "storage_hours" in row else "ethos")
        taken, made = ends.get(name, (source, "power"))
        for place in ("coast-inland", "inland-coast") if is_line else [row["region"]] if row["region"] else REGIONS:
            at = {"regions": place, "tech": name}
            add("CapacityToActivity", **at, c2a=31.536)
            add("LifetimeTech", **at, life=row["life_years"])
            add("StorageDuration", **at, duration=4)
            for part, factor in zip(slices, {"solar": SUN, "wind": WIND}.get(name, ()), strict=False):
                add("CapacityFactorTech", **at, **part, cf_tech=factor)
            for vintage in [row["year"]] if "year" in row else PERIODS:
                route = at | {"vintage": vintage, "input_comm": taken, "output_comm": made}
                add("Efficiency", **route, efficiency=efficiency)
                add("CostInvest", **at, vintage=vintage, cost_invest=(row["capex_usd_per_kw"] or 0) / (1 + is_line))
                add("ExistingCapacity", **at, vintage=vintage, exist_cap=row.get("existing_mw", 0) / 1e3)
                burnt, kept = ("fuel" in row) * 0.2 / efficiency / 1e3 / pj, row.get("capture_share", 0)
                add("EmissionActivity", **route, emis_comm="co2", emis_act=burnt * (1 - kept))
                add("EmissionActivity", **route, emis_comm="captured", emis_act=burnt * kept - (name == "store"))
                for p in PERIODS:
                    usd = GAS_USD[p] if name == "supply" else row["variable_usd_per_mwh"] or 0
                    add("CostVariable", **at, vintage=vintage, periods=p, cost_variable=usd / 1e6 / pj)
                    add("CostFixed", **at, vintage=vintage, periods=p, cost_fixed=row["fixed_usd_per_kw_year"] or 0)
    with closing(sqlite3.connect(file)) as connection:
        for table, rows in tables.items():
            connection.execute(f"create table {table} ({', '.join(rows[0])})")
            connection.executemany(f"insert into {table} values (:{', :'.join(rows[0])})", rows)
        connection.executescript(sql)
        connection.commit()
    return file.name


def write_storms(folder, curve="frail"):
    columns = ",".join(f"gust_{years}y_mph" for years in (20, 50, 100, 200, 500, 1000))
    (folder / "gusts.csv").write_text(f"region,{columns}\ncoast,90,105,120,130,145,155\ninland,50,60,70,80,90,100\n")
    points = "frail,60,0\nfrail,160,1\ntough,100,0\ntough,200,0.3\nproof,0,0\n"
    (folder / "curves.csv").write_text(f"curve,gust_mph,damage_fraction\n{points}")
    others = "tough" if curve == "frail" else curve
    return {"gusts": "gusts.csv", "fragility": "curves.csv", "curves": {"wind": curve, "link": curve, "*": others}}


def market_of(run, name):
    """An expansion's base system and its offers, from a run that has solved them."""
    work = work_on(run, name)
    with connect(prepare_offers(work, name)) as connection:
        tables, study = Tables(connection, name), run.study
        offers = read_offers(study, name, tables, result_of(work, "system", name).facts)
        return case_system(study, name, "base", tables), list(offers.values())


def carried_mw(demand_mw, output_mw, short_hours):
    """The load that can be added with a plant, by searching: first for the firm capacity, then for the load."""

    def least(is_enough, low=-1e5, high=1e5):
        for _ in range(60):
            low, high = (low, middle) if is_enough(middle := (low + high) / 2) else (middle, high)
        return high

    firm_mw = least(lambda mw: (demand_mw > mw).sum() <= short_hours)
    return least(lambda mw: (demand_mw + mw > firm_mw + output_mw).sum() > short_hours)


def is_built(system, offer, year, yearly_usd):
    """Whether a MILP that may buy the whole plan once by `year`, for this much a year, does so."""
    market = Market(system, [offer])
    highs, size_gw, choices = market.solver.highs, offer.capacity_mw / MW, []
    for period in (period for period in system.periods if period <= year):
        years = range(period, min(system.end_year, period + int(offer.life_years)))
        first = min(system.periods) - system.conventions.pays_in_arrears
        present = sum((1 + system.discount_rate) ** (first - year) for year in years)
        highs.addCol(yearly_usd * present / USD, 0, 1, 0, [], [])
        choices.append(highs.getNumCol() - 1)
        highs.changeColIntegrality(choices[-1], highspy.HighsVarType.kInteger)
        market.solver.bound(market.sizes[0, period], 0, size_gw)
        highs.addRow(0, 0, 2, [market.solver.column(market.sizes[0, period]), choices[-1]], [1, -size_gw])
    highs.addRow(0, 1, len(choices), choices, [1] * len(choices))
    for option, value in {"mip_rel_gap": 0.0, "mip_lp_solver": "ipm", "mip_heuristic_effort": 0.0}.items():
        highs.setOptionValue(option, value)
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return np.array(highs.getSolution().col_value)[choices].sum() > 0.5
