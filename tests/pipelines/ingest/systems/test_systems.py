"""Power systems and storms as people bring them, and what is said of faulty ones."""

import numpy as np
import polars as pl
import pytest
import xlsxwriter

from pipelines.ingest.systems.temoa import read_temoa
from tests import grids
from tests.support import Outcome, example, into, run_study
from warehouse.errors import InputError
from warehouse.study.power_system import Expansion

RAMP = "create table RampUp (regions, tech, ramp_up); insert into RampUp values ('inland', 'old', 0.1);"
INITIAL = "create table StorageInit as select 'battery' storage_tech;"
TABLES = (
    "grid_slices",
    "grid_processes",
    "grid_routes",
    "grid_terms",
    "grid_demand",
    "grid_availability",
    "grid_limits",
)


def read(folder, command="ingest", **expansion):
    frontiers = {"f": {"total_mw": 1}} if "portfolios" in expansion else {}
    return run_study(folder, command, expansions={"e": expansion}, frontiers=frontiers)


def test_a_workbook_and_european_files_give_what_plain_csv_does(tmp_path):
    clean = read(tmp_path, system=grids.write_plain(tmp_path / "clean"))
    assert all(len(clean.lake(table)) for table in TABLES)
    (tmp_path / "saved").mkdir()
    with xlsxwriter.Workbook(tmp_path / "system.xlsx") as book:
        book.add_worksheet("Read me").write(0, 0, "Made up")
        for name, table in grids.plain_tables().items():
            table = table.rename(lambda column: column.replace("_", " ").title()).with_columns(Notes=pl.lit("é"))
            table.write_excel(book, name.title(), position="B3")
            text = table.write_csv(separator=";", decimal_comma=True, line_terminator="\r\n")
            (tmp_path / "saved" / f"{name.upper()} (1).csv").write_text(f"Title\r\n{text}", "utf-16", newline="")
    for system in ("system.xlsx", "saved"):
        other = read(tmp_path, system=system)
        assert all(other.lake(table).equals(clean.lake(table)) for table in TABLES)


def test_a_particular_row_inherits_and_doubtful_plants_are_named(tmp_path):
    more = [
        {"technology": "cycle", "year": 2035, "capex_usd_per_kw": 1},
        grids.plant("dam", "coast", 40, year=1960, existing_mw=5),
    ]
    ran = read(tmp_path, system=grids.write_plain(tmp_path / "t", plants=pl.DataFrame(grids.PLANTS + more)))
    cycles = (
        ran.lake("grid_processes").join(ran.lake("grid_routes"), "process").filter(technology="cycle", region="coast")
    )
    assert cycles["capex_usd_per_mw", "input", "life_years"].rows() == [(9e5, "gas", 30)] * 2 + [(1e3, "gas", 30)]
    assert ran.warned("full power: dam.") and ran.warned("Plants of dam retire before 2025")


def test_an_ambiguous_number_is_settled_on_the_expansion(tmp_path):
    system = grids.write_plain(tmp_path / "t")
    (tmp_path / "t/fuels.csv").write_text("fuel;price_usd_per_mwh\ngas;1,500\n")
    with pytest.raises(InputError, match="may be for decimals or for thousands"):
        read(tmp_path, system=system)
    assert 1500.0 in read(tmp_path, system=system, decimal="point").lake("grid_terms")["variable_usd_per_mwh"]


def test_a_constraint_that_is_not_honoured_is_refused_or_named(tmp_path):
    system = grids.write_temoa(
        tmp_path / "s.sqlite", INITIAL + "create table Empty (a); create table Output_Costs as select 1"
    )
    with pytest.raises(InputError, match=r"does not honour StorageInit \(1 row\)\. .*`ignore: \[StorageInit\]`"):
        read(tmp_path, system=system)
    assert read(tmp_path, system=system, ignore="storageinit").warnings == [
        "s.sqlite: the model does not honour StorageInit (1 row)."
    ]
    assert {file.name for file in tmp_path.iterdir()} == {"s.sqlite", "study.yaml", "workspace"}


def draft_of(file, **keys):
    notes = []
    return read_temoa(file, Expansion(system="", **keys), into(notes)).tables, " ".join(notes)


def test_a_rule_that_is_honoured_can_still_be_ignored(tmp_path):
    grids.write_temoa(file := tmp_path / "s.sqlite", RAMP)
    assert draft_of(file)[0]["grid_processes"][0]["ramp_up"] == 0.1
    tables, notes = draft_of(file, ignore=["RampUp", "Demand"])
    assert tables["grid_processes"][0]["ramp_up"] is None
    assert "does not honour RampUp (1 row)" in notes and "no effect on demand" in notes


def test_a_late_database_of_version_2_is_read_and_its_default_credit_is_named(tmp_path):
    sql = """
        create table MaxCapacityGroup as select 'inland' regions, 2030 t_periods, 'green' group_name, 2 max_cap_g;
        create table MinCapacityGroup (regions, t_periods, group_name, min_cap_g);
        create table tech_groups as select 'inland' region, 'green' group_name, 'solar' tech;
        create table tech_reserve as select 'old' tech;
    """
    grids.write_temoa(file := tmp_path / "s.sqlite", sql)
    tables, notes = draft_of(file)
    assert (tables["grid_limits"][-1]["subject"], round(tables["grid_limits"][-1]["most"])) == ("solar", 2000)
    assert tables["grid_terms"][0]["capacity_credit"] == 1 and "it is taken as 1" in notes
    tables, notes = draft_of(file, default_capacity_credit=0)
    assert tables["grid_terms"][0]["capacity_credit"] == 0 and not notes


@pytest.mark.parametrize(
    ("energy", "invest", "mass", "factors"),
    [
        ("TWh", "MEUR/GW", "Mt CO2", (3.6, 1, 1e3)),
        ("PJ", "$/kW", "ktCO2e", (1, 1, 1)),
        ("TJ", "k$/MW", "tonnes", (1e-3, 1e-3, 1e-3)),
        ("petajoules", "billion USD", "kt", (1, 1e3, 1)),
    ],
)
def test_energy_money_and_emissions_follow_the_units_that_are_stated(tmp_path, energy, invest, mass, factors):
    sql = f"""
        update Demand set demand_units = '{energy}';
        alter table CostInvest add cost_invest_units default '{invest}';
        alter table EmissionLimit add emis_limit_units default '{mass}';
    """

    def figures(file, sql):
        grids.write_temoa(file, sql)
        tables, _ = draft_of(file)
        old = tables["grid_processes"][0]["existing_mw"]
        return np.array([old, old * tables["grid_processes"][1]["capex_usd_per_mw"], tables["grid_limits"][-1]["most"]])

    assert figures(tmp_path / "a.sqlite", sql) / figures(tmp_path / "b.sqlite", "") == pytest.approx(factors)


def test_temoas_limits_and_reserves_are_converted(tmp_path):
    sql = """
        create table MaxCapacity as select 'global' regions, 2030 periods, 'cycle' tech, 0.5 maxcap;
        create table MinActivity as select 'inland' regions, 2025 periods, 'old' tech, 3.6 minact;
        create table MaxCapacityGroup as select 2035 periods, 'green' group_name, 2 max_cap_g;
        create table TechGroupWeight as select 'coast' regions, 'wind' tech, 'green' group_name, '0.5' weight;
        create table tech_reserve as select 'old' tech;
        create table PlanningReserveMargin as select 'inland' regions, 0.1 reserve_margin;
    """
    ran = read(tmp_path, system=grids.write_temoa(tmp_path / "s.sqlite", sql))
    limits = ran.lake("grid_limits").filter(pl.col("measure") != "emission")
    assert limits.select("name", "region", pl.col("weight", "least", "most").round(3)).rows() == [
        ("cycle", "inland", 1, None, 500),
        ("cycle", "coast", 1, None, 500),
        ("old", "inland", 1, 1e6, None),
        ("green", "coast", 0.5, None, 2000),
    ]
    assert dict(ran.lake("grid_reserves")["region", "reserve_margin"].rows()) == {"inland": 0.1, "coast": 0.2}


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        ("drop table time_periods", "not a Temoa database"),
        ("update Efficiency set efficiency = '0,5' where rowid = 2", "Efficiency, row 2: efficiency is '0,5'"),
        ("update Efficiency set efficiency = 0 where rowid = 2", "efficiency is 0. Give a value above 0"),
        ("update CostFixed set tech = 'cylce' where tech = 'cycle'", "Did you mean 'cycle'"),
        ("update SegFrac set segfrac = 0.5", "SegFrac: its shares add up to 2"),
        (RAMP.replace("'old'", "'olt'"), "RampUp: there is no technology 'olt'"),
        (
            "create table GrowthRateMax as select 'inland' regions, 'ccs' tech, 2 growthrate_max",
            "no row for inland ccs",
        ),
        ("update EmissionLimit set regions = 'coast+inlnd'", "no region 'inlnd'"),
        ("insert into LifetimeTech values ('inland', 'old', 3)", "has two values"),
        ("drop table Demand", "Demand: it is missing or empty"),
    ],
)
def test_a_faulty_database_is_refused_with_its_place(tmp_path, sql, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, system=grids.write_temoa(tmp_path / "s.sqlite", sql))


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("plants", lambda t: t.rename({"capex_usd_per_kw": "capex_usd_per_mw"}), "Did you mean 'capex_usd_per_kw'"),
        ("plants", lambda t: t.with_columns(pl.col("fuel").replace("gas", "gaz")), "line 2: there is no fuel 'gaz'"),
        (
            "plants",
            lambda t: t.with_columns(pl.col("efficiency") * 100),
            "line 2, column 'efficiency': 35 is not between",
        ),
        ("plants", lambda t: t.drop("capex_usd_per_kw"), "line 3: it has neither existing_mw nor capex"),
        ("demand", lambda t: t[:-1], "inland has no demand for 2035, year, hour 18"),
        ("availability", lambda t: t[1:], "solar has no capacity factor for inland, year, hour 0"),
        ("periods", lambda t: t.with_columns(years=4), "line 2: 4 years from 2025 do not lead to 2030"),
        ("seasons", lambda t: t.with_columns(last_month=11), "do not make a year"),
        ("fuels", lambda t: t[1:], "gas has no price for 2025"),
    ],
)
def test_faulty_tables_are_refused_with_their_place(tmp_path, name, change, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, system=grids.write_plain(tmp_path / "t", **{name: change(grids.plain_tables()[name])}))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"cases": {"c": {"fuel_price": {"gaz": 2}}}}, "no fuel matches 'gaz'. Did you mean 'gas'"),
        ({"cases": {"c": {"without_limit": "co2"}}}, "Did you mean 'without_limits'"),
        ({"cases": {"base": {"fuel_price": {"gas": 2}}}}, "Choose another name"),
        ({"cases": {"c": {"fuel_price": {"gas": 40}}}}, "40 looks like a price"),
        ({"cases": {"c": {"emission_limits_t": {"co2": {2036: 0}}}}}, "Begin it by 2035"),
        ({"discount_rate": 7}, "0.07 for 7%"),
        ({"hurricanes": {"curves": {"*": "frail", "gas": "none"}}}, "earlier patterns take all that 'gas' matches"),
        ({"block_starts_h": [7]}, "no slice begins at hour 7"),
        ({"ignore": "RampUp"}, "does not apply to plain tables"),
        ({"portfolios": {"frontier": "f"}}, "Add `region`, one of coast, inland"),
        ({"portfolios": {"frontier": "f", "region": "coast"}}, "2050 is outside the system's periods"),
        ({"hurricanes": {"curves": {"wind": "frail"}}}, "no fragility curve: gas, cycle"),
        ({"hurricanes": {"curves": {"*": "frale"}}}, "Did you mean 'frail'"),
        ({"hurricanes": {"high_return_years": 700}}, "no column gust_700y_mph"),
        ({"hurricanes": {"regions": {"coast": 10, "inland": 0}}}, "no place is in inland"),
    ],
)
def test_settings_are_checked_against_the_system_before_anything_long(tmp_path, settings, message):
    if "hurricanes" in settings:
        settings = {"hurricanes": grids.write_storms(tmp_path) | settings["hurricanes"]}
    with pytest.raises(InputError, match=message):
        read(tmp_path, "expand", system=grids.write_plain(tmp_path / "t"), **settings)


def test_north_carolinas_tracts_fall_in_its_regions(shared, tmp_path):
    study = example("north-carolina-policy", tmp_path, *shared.glob("data/north_carolina/power_system/*"))
    ran = Outcome(study, "ingest")
    tracts = pl.read_csv(shared / "data/north_carolina/power_system/hazus_nc_gusts.csv")["gust_1000y_mph"]
    counts = dict(ran.lake("storm_gusts").filter(expansion="storms", return_years=1000)["region"].value_counts().rows())
    assert (counts["R1"], counts["R3"]) == ((tracts >= 130).sum(), (tracts < 111).sum()) and not ran.warnings
    curves = dict(ran.lake("storm_exposure")["technology", "curve"].rows())
    assert [curves[name] for name in ("Batt_4h_New", "UtilityPV_New", "FT_NG")] == ["SECBL", "solar_Kabre", None]
