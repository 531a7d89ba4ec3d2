"""Small studies that download from the imitated providers."""

from urllib.parse import quote_plus

import pandas as pd
import polars as pl

from pipelines.fetch.step import downloads
from pipelines.study import load_study
from tests.pipelines.fetch.providers import KEY
from tests.support import Outcome, write_study
from warehouse.workspace import Workspace

REGION = {"south": 35, "north": 35.25, "west": -75, "east": -74.75}
COAST = {"south": 35, "north": 35.25, "west": -75, "east": -74.5}  # with one wave cell on land and one at sea
DEVICES = {"wind": "offshore_wind_6mw", "wave": "wave_1500kw", "current": "current_4mw", "sun": "solar_pv_1mw"}
TWO_DAYS = ("2008-01-01", "2008-01-02")
NOW_S = pd.Timestamp("2025-01-01 06:20", tz="UTC").timestamp()


def study_file(
    folder, dataset, options, kinds=("wind",), period=("2008-01-30", "2008-02-29"), sources=None, **sections
):
    """A study that downloads the source `s`. Each of `kinds` is a technology: its kind, or that and more keys."""
    keyed = [(kind, {}) if isinstance(kind, str) else kind for kind in kinds]
    return write_study(
        folder,
        period=dict(zip(("start", "end"), period, strict=True)),
        sources={"s": {"dataset": dataset, "fetch": options}} | (sources or {}),
        technologies={f"t{i}": {"device": DEVICES[kind], "source": "s"} | keys for i, (kind, keys) in enumerate(keyed)},
        **{"region": REGION} | sections,
    )


def fetch(folder, server, dataset, route, *arguments, through="ingest", **keys):
    return Outcome(study_file(folder, dataset, {"url": server.url + route}, *arguments, **keys), through)


def plan(folder, dataset, *arguments, options=True, **keys):
    """The download of `s`, without doing it."""
    study = load_study(study_file(folder, dataset, options, *arguments, **keys))
    return downloads(study, Workspace(folder / "workspace"))[0]


def speeds_by_level(outcome):
    speed_m_s = pl.coalesce("speed_m_s", (pl.col("eastward_m_s") ** 2 + pl.col("northward_m_s") ** 2).sqrt())
    return dict(outcome.values("wind").select("level_m", speed_m_s).unique().rows())


def assert_key_is_nowhere(folder, *texts):
    stored = [file.read_bytes() + str(file).encode() for file in folder.rglob("*") if file.is_file()]
    assert not any(
        form.encode() in text for form in (KEY, quote_plus(KEY)) for text in [*stored, *map(str.encode, texts)]
    )
