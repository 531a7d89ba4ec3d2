"""Today's devices, dollar years and tables of costs, against NREL's baseline and sums worked by hand."""

import numpy as np
import polars as pl
import pytest

from pipelines.ingest.devices.cost_tables import read_costs
from pipelines.study import load_study
from tests.support import into, query_file, run_study, wind_grid, write_study
from warehouse.dbt.records import models_database
from warehouse.errors import InputError
from warehouse.study.catalog import load_farm_costs

FROM_2022 = 313.689 / 292.655
TABLE = """technology;parameter;value;unit;currency_year;financial_case;scenario
wind;investment;1000000,5;EUR/MW_e;2020;;Low
wind;investment;2000;EUR/kW;2020;;High
wind;FOM;2;%/year;2020;;
wind;VOM;3;EUR/MWhel;2022;;
wind;lifetime;20;years;;;
wind;discount rate;0,05;per unit;;Market;
wind;discount rate;0,03;per unit;;R&D;
store;investment;100;USD/kWh;2020;;
old;investment;100;USD/kW;1990;;
"""


def annuity(rate, years):
    return 1 / sum((1 + rate) ** -year for year in range(1, years + 1))


def fine_grid(folder):
    """Cells of 2 km, as the WIND Toolkit has."""
    grid = wind_grid(np.full((48, 2, 2), 9)).assign_coords(lat=[0, 0.018], lon=[0, 0.018])
    grid.to_netcdf(folder / "wind.nc")
    (folder / "costs.csv").write_text(TABLE)
    return {"grid": {"path": "wind.nc"}}


def test_money_is_converted_to_the_year_of_the_study(tmp_path):
    new, old = {"device": "onshore_wind_6mw", "source": "grid"}, {"device": "onshore_wind_3mw", "source": "grid"}
    costs = {"path": "costs.csv", "technology": "wind", "scenario": "low", "financial_case": "Market"}
    technologies = {
        "new": new,
        "dear": new | {"capex_factor": 1.5},
        "old": old,
        "own": new | {"capex_usd_per_kw": 1000, "opex_usd_per_kw_year": 10},
        "table": new | {"costs": costs | {"usd_per_eur": 1.2}},
    }
    sections = {"sources": fine_grid(tmp_path), "technologies": technologies}
    supply = {"risk": "shortfall", "demand": 1, "shares_met": 0.5, "storage": "battery", "technologies": "new"}
    outcome = run_study(tmp_path, "run", dollar_year=2024, frontiers={"supply": supply}, **sections)
    sites = {row["technology"]: row for row in outcome.sql("from sites").to_dicts()}
    table_capex = 1000.0005 * 1.2 * 313.689 / 258.811
    table_mwh = 8.766 * sites["table"]["mean_capacity_factor"]
    assert {name: site["annual_cost_usd"] / site["rated_mw"] / 1000 for name, site in sites.items()} == pytest.approx(
        {
            "new": (0.058 * 1408 + 29.3) * FROM_2022,
            "dear": (0.058 * 1408 * 1.5 + 29.3) * FROM_2022,
            "old": 0.088 * 1325 * 313.689 / 270.970 + 40,
            "own": 68,
            "table": (annuity(0.05, 20) + 0.02) * table_capex + 3 * 1.2 * FROM_2022 * table_mwh,
        }
    )
    assert outcome.warned("state no dollar year: 'old' (operating).") and not outcome.warned("mixed")
    assert sites["new"]["max_units"] == 2
    assert [warning[:5] for warning in outcome.warnings if "MW/km2" in warning] == ["'old'"]
    assert outcome.warned("37 MW/km2")
    battery = outcome.sql("from stores").row(0)
    four_hours = (annuity(0.0343, 15) * 1451.3 + 32.5) * FROM_2022  # NREL's figures for that size
    assert (battery[1] + 4 * battery[2]) / 1000 == pytest.approx(four_hours, rel=1e-3) and battery[4] == 2024

    assert run_study(tmp_path, "build", **sections).warned("mixed: 'dear' 2022, 'new' 2022, 'old' 2021, 'table' 2020")
    technologies["table"] = new | {"costs": {"path": "costs.csv", "technology": "old"}}
    with pytest.raises(InputError, match=r"technologies\.table\.costs.*dollars of 1990 cannot be converted"):
        run_study(tmp_path, "build", dollar_year=2024, **sections)
    with pytest.raises(InputError, match="runs from 2000 to 2025"):
        run_study(tmp_path, "build", dollar_year=2030, **sections)


def costs_of(folder, file, device="onshore_wind_6mw", **costs):
    technology = {"device": device, "source": "s", "costs": {"path": str(file), **costs}}
    sources = {"s": {"dataset": "netcdf", "path": "x.nc"}}
    notes = []
    study = load_study(write_study(folder, sources=sources, technologies={"t": technology}))
    return read_costs(study, "t", file, into(notes)), " ".join(notes)


@pytest.mark.parametrize(
    ("costs", "message"),
    [
        ({"technology": "wnd"}, "Did you mean 'wind'"),
        ({"technology": "wind"}, "Add `scenario`: one of High, Low"),
        ({"technology": "wind", "scenario": "Hihg"}, "Did you mean 'High'"),
        ({"technology": "wind", "scenario": "High"}, "exchange rate of 2020 .*usd_per_eur"),
        ({"technology": "store"}, "line 9: the investment is in 'USD/kWh'"),
    ],
)
def test_a_table_that_leaves_a_choice_names_it(tmp_path, costs, message):
    (tmp_path / "costs.csv").write_text(TABLE)
    with pytest.raises(InputError, match=message):
        costs_of(tmp_path, tmp_path / "costs.csv", **costs)


def test_the_tables_of_technology_data(shared, tmp_path):
    us, europe = (shared / f"data/costs/{name}_costs_2030.csv" for name in ("us", "europe"))
    costs, notes = costs_of(tmp_path, us, technology="offwind", scenario="Moderate")
    assert (costs["capex_usd_per_kw"], costs["discount_rate"]) == (4789.7757, None) and "R&D 0.0401" in notes
    costs, notes = costs_of(
        tmp_path, us, "solar_pv_tracking_1mw", technology="solar-utility", scenario="Moderate", financial_case="R&D"
    )
    assert (costs["capex_usd_per_kw"], costs["discount_rate"]) == (pytest.approx(1284.5909 / 1.34), 0.0343)
    costs, notes = costs_of(tmp_path, europe, technology="offwind", usd_per_eur=1.1)
    assert costs["opex_usd_per_kw_year"] == pytest.approx(2114.991 * 1.1 * 0.023185)
    assert (costs["capex_dollar_year"], costs["variable_dollar_year"]) == (2020, 2015) and "May 2026" in notes


@pytest.mark.parametrize(
    ("table", "technology", "usd_per_kw_dc"),
    [
        # The Danish Energy Agency's own rows "per DC" for 2030, which technology-data would inflate by 25.74%.
        ("europe", "solar-utility", 307.0 * 1.2574),
        ("europe", "solar-utility single-axis tracking", 363.6 * 1.2574),
        ("europe", "solar-rooftop commercial", 514.4 * 1.2574),
        ("europe", "solar-rooftop residential", 800.0 * 1.2574),
        ("europe", "solar-rooftop", (514.4 + 800.0) / 2 * 1.2574),
        ("europe", "solar", ((514.4 + 800.0) / 4 + 307.0 / 2) * 1.2574),
        ("us", "solar-rooftop", 1605.69),
        ("us", "Residential PV - Class 1", 2272.07),
        ("us", "Utility PV - Class 1", 1284.59 / 1.34),
    ],
)
def test_the_pv_of_technology_data_is_costed_per_kw_of_panels(shared, tmp_path, table, technology, usd_per_kw_dc):
    choice = {"scenario": "Moderate"} if table == "us" else {"usd_per_eur": 1}
    file = shared / f"data/costs/{table}_costs_2030.csv"
    costs, _ = costs_of(tmp_path, file, "solar_pv_1mw", technology=technology, **choice)
    assert costs["capex_usd_per_kw"] == pytest.approx(usd_per_kw_dc, rel=1e-3)


def quoted_costs(folder, *rows, device="solar_pv_1mw", technology="pv"):
    """From rows of parameter, value, unit, source and description. The device's DC/AC ratio is 1.2."""
    columns = ["technology", "parameter", "value", "unit", "source", "further description"]
    pl.DataFrame([(technology, *row) for row in rows], columns, orient="row").write_csv(folder / "quote.csv")
    return costs_of(folder, folder / "quote.csv", device, technology=technology, usd_per_eur=1)


@pytest.mark.parametrize(
    ("value", "unit"),
    [
        *((1200, f"USD/kW{side}") for side in ("_ac", "ac", "AC", "-AC", " AC", " (AC)", "(a.c.)", "_e,AC", "_el_ac")),
        *((1000, f"USD/kW{side}") for side in ("_dc", "dc", "DC", " [DC]", "p", "_p", " peak", "_DC, 2020")),
        (1.2, "$/Wac"),
        (1, "€/Wp"),
        (1_200_000, "EUR2020 per MW AC"),
    ],
)
def test_a_unit_says_ac_or_dc_over_the_rows_words(tmp_path, value, unit):
    costs, notes = quoted_costs(tmp_path, ("investment", value, unit, "a quote", "From a price per kWac"))
    assert costs["capex_usd_per_kw"] == pytest.approx(1000) and "To say which" not in notes
    assert ("divided by 1.2, the technology's `dc_ac_ratio`" in notes) == ("a" in unit.lower().replace("peak", ""))


@pytest.mark.parametrize(
    ("source", "description", "ratio", "is_assumed"),
    [
        ("a quote", "Turnkey, per kW AC", 1.2, False),
        ("a quote", "in $/Wac, with DC cabling", 1.2, False),
        ("a quote", "O&M in USD/kWac/year", 1.2, False),
        ("a quote (AC)", "", 1.2, False),
        ("a quote", "AC basis, DC/AC ratio of 1.4", 1.4, False),
        ("a quote", "per kW of AC capacity; ILR = 1,5", 1.5, False),
        ("a quote", "per kWp, at DC/AC 1.4", 1, False),
        ("a quote", "Converted from kWdc to kWac", 1.2, False),
        ("ATB, converted to DC", "", 1, False),
        ("ATB", "Prices per kW AC, converted to $/kWdc", 1, False),
        ("DEA", "22 Utility-scale PV:  Nominal investment (*total, per DC) [2020-MEUR/MW_e]", 1, False),
        ("DEA", "22 Utility-scale PV:  Nominal investment [2020-MEUR/MW_e]", 1.25, True),
        ("NREL ATB 2024", "", 1.34, True),
        ("NREL ATB 2024", "Commercial PV", 1, True),
        ("a quote", "", 1, True),
        ("a quote", "A 100 MW (AC) plant, with AC cables and an AC capacity of 100 MW", 1, True),
        ("ATB, Washington, DC", "", 1.34, True),
        ("a quote", "per kW AC or per kW DC", 1, True),
    ],
)
def test_a_rows_words_or_its_publisher_say_ac_or_dc(tmp_path, source, description, ratio, is_assumed):
    rows = [("investment", 900, "USD/kW", source, description), ("FOM", 2, "%/year", "", "")]
    costs, notes = quoted_costs(tmp_path, *rows)
    assert (costs["capex_usd_per_kw"], costs["opex_usd_per_kw_year"]) == pytest.approx((900 / ratio, 18 / ratio))
    assert ("write `kW_ac` or `kW_dc` in its unit" in notes) == is_assumed


@pytest.mark.parametrize(
    ("capital", "operating", "usd_per_kw_year", "words"),
    [
        ("USD/kW_dc", "USD/kWac-yr", 20, "FOM read per kW of inverter (AC)."),
        ("USD/kW_dc", "USD/kW/year (AC)", 20, "FOM read per kW of inverter (AC)."),
        ("USD/kW_ac", "USD/kW_dc/year", 24, "investment read per kW of inverter (AC)."),
        ("USD/kW_ac", "USD/kW/year", 20, "FOM read per kW of inverter (AC), as its investment is"),
        ("USD/kW", "USD/kW/year", 24, "FOM read per kW of panels (DC), as Offing assumes"),
    ],
)
def test_an_operating_cost_has_a_side_of_its_own(tmp_path, capital, operating, usd_per_kw_year, words):
    rows = [("investment", 900, capital, "", ""), ("FOM", 24, operating, "", ""), ("VOM", 3, "USD/MWh_ac", "", "")]
    costs, notes = quoted_costs(tmp_path, *rows)
    assert (costs["opex_usd_per_kw_year"], costs["variable_usd_per_mwh"]) == pytest.approx((usd_per_kw_year, 3))
    assert words in notes


def test_only_pv_has_two_ratings(tmp_path):
    for unit in ("USD/kW_ac", "USD/kW_dc", "USD/kW"):
        costs, notes = quoted_costs(tmp_path, ("investment", 900, unit, "ATB", ""), device="onshore_wind_6mw")
        assert costs["capex_usd_per_kw"] == 900 and ("only PV is rated in DC" in notes) == unit.endswith("dc")
    with pytest.raises(InputError, match=r"line 2: no plant has a DC/AC ratio of 0\.13"):
        quoted_costs(tmp_path, ("investment", 900, "USD/kW_ac", "", "ILR 0.13"))


@pytest.mark.parametrize(
    ("source", "other_row", "is_doubted"),
    [
        ("DEA", "wind,lifetime,25,years,DEA,2015", False),
        ("DEA", "gas,investment,500,USD/kW,DEA,2015", True),
        ("NREL/ATB-https://example.org", "wind,lifetime,25,years,DEA,2022", True),
    ],
)
def test_a_year_that_technology_data_may_have_left_stale_is_doubted(tmp_path, source, other_row, is_doubted):
    file = tmp_path / "costs.csv"
    header = "technology,parameter,value,unit,source,currency_year"
    file.write_text(f"{header}\nwind,investment,1000,USD/kW,{source},2022\n{other_row}\n")
    assert ("`currency_year`" in costs_of(tmp_path, file, technology="wind")[1]) == is_doubted
    costs, notes = costs_of(tmp_path, file, technology="wind", currency_year=2025)
    assert costs["capex_dollar_year"] == 2025 and "`currency_year`" not in notes


def test_the_15_mw_turbines_cost_what_the_baseline_says_of_a_site_as_windy(shared, tmp_path):
    """A year off North Carolina, against the classes of NREL's 2024 baseline that have its capacity factor."""
    folder = shared / "data/north_carolina"
    sources = {
        "wind": {"path": str(folder / "wind/*lat34.80*2007*.csv")},
        "depth": {"dataset": "bathymetry", "path": str(folder / "geo/mabsab_all.asc")},
        "coast": {"dataset": "coastline", "path": str(folder / "geo/Coastline_NC.csv")},
    }
    technologies = {
        "offwind": {"device": "offshore_wind_15mw", "source": "wind"},  # the table's name for class 3
        "Offshore Wind - Class 12": {"device": "floating_wind_15mw", "source": "wind", "min_depth_m": 0},
    }
    outcome = run_study(tmp_path, "build", dollar_year=2022, sources=sources, technologies=technologies)
    table = pl.read_csv(shared / "data/costs/us_costs_2030.csv").filter(scenario="Moderate", financial_case="R&D")
    baseline = {(row["technology"], row["parameter"]): row["value"] for row in table.to_dicts()}
    inflation = baseline["onwind", "investment"] / 1407.95  # the table's dollars are of 2025, whatever it says
    charge_rate = annuity(baseline["offwind", "discount rate"], 30)
    sites = query_file(models_database(outcome.workspace), "from sites where is_feasible").to_dicts()
    assert len(sites) == 2
    for site in sites:
        capex, fom, capacity_factor = (baseline[site["technology"], key] for key in ("investment", "FOM", "CF"))
        lcoe_usd_per_mwh = capex / inflation * (charge_rate + fom / 100) / (8.766 * capacity_factor)
        assert site["mean_capacity_factor"] == pytest.approx(capacity_factor, abs=0.025)
        assert site["lcoe_usd_per_mwh"] == pytest.approx(lcoe_usd_per_mwh, rel=0.1)
    floating = load_farm_costs()["floating_wind_15mw"]
    weights = {"capex_musd": 1, "capex_musd_per_km": 36, "capex_musd_per_m": 739}  # at its typical site
    capex = sum(weight * float(floating[key]) for key, weight in weights.items())
    assert capex == pytest.approx(baseline["Offshore Wind - Class 12", "investment"] / inflation, rel=1e-4)
