"""Prices as they are downloaded, against a plain reading in pandas, and as people write them."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from pipelines.ingest.formats.reading import Reading
from pipelines.ingest.records import prices
from tests.support import into
from warehouse.errors import InputError
from warehouse.study.datasets import datasets_of_file
from warehouse.study.sources import Source

OLD = """"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|GB"
"29.10.2023 01:00 - 29.10.2023 02:00","10.5","{0}"
"29.10.2023 02:00 - 29.10.2023 03:00","-2","{0}"
"29.10.2023 02:00 - 29.10.2023 03:00","0","{0}"
"""
AUCTIONS = """"MTU (UTC)","Area","Sequence","Day-ahead Price (EUR/MWh)"
"01/01/2024 00:00:00 - 01/01/2024 01:00:00","BZN|DE-LU","Sequence 1","10"
"01/01/2024 00:00:00 - 01/01/2024 00:15:00","BZN|DE-LU","Sequence 2","99"
"01/01/2024 01:00:00 - 01/01/2024 02:00:00","BZN|DE-LU","Sequence 1","20"
"""


def read_file(file, folder, **keys):
    notes = []
    rows = prices.read([file], Reading(Source(dataset="prices", **keys), "the source", set(), folder, into(notes)))
    return rows, " ".join(notes)


def read(folder, text, **keys):
    file = folder / "prices.csv"
    file.write_text(text, "utf-8")
    rows, notes = read_file(file, folder, **keys)
    return rows["price_usd_per_mwh"].to_list(), notes


def table(header, *values):
    return f"time_utc,{header}\n" + "".join(f"2023-01-01 {h:02}:00,{value}\n" for h, value in enumerate(values))


@pytest.mark.parametrize(
    ("name", "keys", "layout", "column", "first"),
    [
        (
            "smard_2024",
            {"area": "Dänemark 1", "timezone": "Europe/Berlin"},
            {"sep": ";", "decimal": ","},
            5,
            "2023-12-31 23",
        ),
        ("entsoe_dk1_2023", {}, {}, 3, "2022-12-31 23"),
        ("energinet_dk2_march_2024", {}, {"sep": ";", "decimal": ","}, 4, "2024-02-29 23"),
    ],
)
def test_a_real_download_gives_every_hour_once(shared, tmp_path, name, keys, layout, column, first):
    file = shared / f"data/prices/{name}.csv"
    euros = pd.read_csv(file, **layout).iloc[:, column].to_numpy()
    rows, notes = read_file(file, tmp_path, usd_per_eur=1.1, **keys)
    assert datasets_of_file(file)[0] == "prices" and "assumed" not in notes and "UTC" not in notes
    assert rows["price_usd_per_mwh"].to_numpy() == pytest.approx(1.1 * euros)
    assert (euros.min() < 0) == (name != "energinet_dk2_march_2024")  # that month had no negative price
    assert rows["time"][0] == datetime.fromisoformat(first) and set(rows["step_s"]) == {3600}
    assert (np.diff(rows["time"].to_numpy()) == np.timedelta64(1, "h")).all()


def test_a_download_of_many_zones_asks_for_one(shared, tmp_path):
    with pytest.raises(InputError, match=r"could be any of Deutschland/Luxemburg.*`area`"):
        read_file(shared / "data/prices/smard_2024.csv", tmp_path, usd_per_eur=1.1, timezone="Europe/Berlin")


@pytest.mark.parametrize(
    ("header", "keys", "factor"),
    [
        ("price_usd_per_mwh", {}, 1),
        ("LMP ($/MWh)", {}, 1),
        ("Day-ahead [€/MWh]", {"usd_per_eur": 1.2}, 1.2),
        ("Price ($/kWh)", {}, 1000),
        ("Preis (ct/kWh)", {"usd_per_eur": 1.2}, 12),
        ("price_ct_kwh", {"usd_per_eur": 1.2}, 12),
        ("price_eur_ct_kwh", {"usd_per_eur": 1.2}, 12),
        ("Prix (c€/kWh)", {"usd_per_eur": 1.2}, 12),
        ("kWh price in US cents", {"scale": 1}, 10),
        ("LMP CT ($/MWh)", {}, 1),
        ("Preis (Rp./kWh)", {"scale": 0.012}, 12),
        ("price_pence_kwh", {"scale": 1.3}, 13),
        ("Price (p/kWh)", {"scale": 1.3}, 13),
        ("Pris (öre/kWh)", {"scale": 0.1}, 1),
        ("Price (GBP/MWh)", {"scale": 1.3}, 1.3),
    ],
)
def test_units_are_converted_and_negative_prices_are_kept(tmp_path, header, keys, factor):
    values, notes = read(tmp_path, table(header, 30, -5, 0), **keys)
    assert values == pytest.approx([30 * factor, -5 * factor, 0]) and not notes


def test_what_a_header_leaves_unsaid_is_warned_of(tmp_path):
    values, notes = read(tmp_path, table("price,volume_mwh", "30,7", "-5,8"))
    assert values == [30, -5] and "read as dollars" in notes and "as for a MWh" in notes


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (table("EUR/MWh", 1, 2), {}, "are in EUR.*usd_per_eur"),
        (table("DKK/MWh", 1, 2), {}, "are in DKK.*`scale`"),
        (table("Preis (Rp./kWh)", 1, 2), {}, "that one Rp is worth"),
        (table("$/MWh", 1, 2), {"usd_per_eur": 1.1}, "are in USD.*Remove"),
        (OLD.format("GBP"), {"usd_per_eur": 1.1}, "are in GBP.*`scale`"),
        (table("buy price,sell price", "1,2", "2,3"), {}, "could be any of buy price, sell price"),
        (table("zone,price", "A,1", "B,2"), {}, "several areas: A, B"),
    ],
)
def test_an_ambiguity_is_refused(tmp_path, text, keys, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text, **keys)


def test_entsoe_gives_the_repeated_hour_and_the_main_auction(tmp_path):
    assert read(tmp_path, OLD.format("EUR"), usd_per_eur=2)[0] == [21, -4, 0]
    values, notes = read(tmp_path, AUCTIONS, usd_per_eur=1, area="DE-LU")
    assert values == [10, 20] and "not Sequence 2" in notes


def test_an_area_is_chosen_from_rows(tmp_path):
    rows = [
        f"2023-01-01 0{hour}:00,{area},{price + hour}\n" for hour in range(3) for area, price in (("A", 10), ("B", 20))
    ]
    assert read(tmp_path, "time_utc,PriceArea,USD/MWh\n" + "".join(rows), area="B")[0] == [20, 21, 22]
