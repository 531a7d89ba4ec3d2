import math
import zipfile

import numpy as np
import pytest
import yaml

from pipelines.common.turbines.files import hub_height_m
from pipelines.ingest.devices.description import describe_turbine_file
from pipelines.ingest.devices.job import read_turbine
from pipelines.study import load_study
from tests.support import into, run_study, wind_grid, write_study
from tests.turbines import POINTS, performance_table, windio, windio_curve, wtg
from warehouse.errors import InputError

AIR_W = 0.5 * 1.225 * math.pi * 40**2  # through the 80 m rotor, at 1 m/s
ROWS = "turbine_type,0.0,4.0,6.0,8.0,12.0,25.0\nA-1/2000,0,1e5,,1e6,2e6,2e6\nB/3000,,2e5,5e5,,3e6,\nNo curve,,,,,,\n"
LIGHTER = [(speed, watts * 0.9) for speed, watts in POINTS]
TABLES = wtg(
    performance_table(LIGHTER, 1.1),
    performance_table(comment="Mode 0"),
    performance_table([(3, 0), (12, 1.5e6), (25, 1.5e6)], comment="Quiet"),
)


class Read:
    """The turbine of a study that names a file, and what was said of it."""

    def __init__(self, folder, content, name="turbine", **keys):
        self.file, notes = folder / name, []
        if content is not None:
            self.file.write_bytes(content if isinstance(content, bytes) else content.encode())
        technology = {"device": "onshore_wind_3mw", "source": "s", "power_curve": name} | keys
        sources = {"s": {"dataset": "table", "path": "unread.csv"}}
        self.study = load_study(write_study(folder, sources=sources, technologies={"t": technology}))
        self.turbine = read_turbine(self.study, "t", self.file, into(notes))
        self.said = " ".join(notes)

    def kw(self, *speeds_m_s):
        curve = self.turbine.power
        return pytest.approx(np.interp(speeds_m_s, curve.wind_speed_m_s, curve.values, 0, 0).tolist(), rel=1e-4)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_wasp_file_needs_no_assumption(tmp_path, encoding):
    read = Read(tmp_path, wtg().encode(encoding))
    assert read.kw(2, 6, 25, 25.1) == [0, 550, 2000, 0]
    assert (read.turbine.name, read.turbine.hub_height_m, read.turbine.rotor_diameter_m) == ("Mølle 80", 67, 80)
    assert read.turbine.thrust_coefficient.values.tolist() == [0.8] * 5
    assert read.said == ""


def test_wasps_strategy_cuts_or_extends_its_table(tmp_path):
    read = Read(tmp_path, wtg(performance_table(strategy=(4, 6, 16, 18))))
    assert read.kw(5.9, 6, 18, 18.1) == [0, 550, 2000, 0]
    assert "hysteresis" in read.said and "cut_out_m_s" not in read.said
    assert Read(tmp_path, wtg(performance_table(strategy=(3, 3, 30, 30)))).kw(30, 30.1) == [2000, 0]
    assert Read(tmp_path, wtg(performance_table(strategy=()))).kw(4, 25, 25.1) == [100, 2000, 0]


@pytest.mark.parametrize(
    ("keys", "kw", "said"),
    [
        ({}, 2000, "table 2 (1.225 kg/m3, Mode 0) is used"),
        ({"turbine": "table 1"}, 1800, "air of 1.1 kg/m3"),
        ({"turbine": "Mølle 80 table 3", "hub_height_m": 80}, 1500, ""),
    ],
)
def test_of_several_tables_standard_air_is_the_default(tmp_path, keys, kw, said):
    read = Read(tmp_path, TABLES, **keys)
    assert read.kw(12) == [kw]
    assert said in read.said if said else read.said == ""


@pytest.mark.parametrize(
    ("heights", "said"), [((67, 100), "first hub height, 67 m"), ((), "device's 100 m"), ((0,), "device's 100 m")]
)
def test_an_uncertain_hub_height_is_said_unless_the_study_gives_one(tmp_path, heights, said):
    assert said in Read(tmp_path, wtg(heights=heights)).said
    assert Read(tmp_path, wtg(heights=heights), hub_height_m=90).said == ""


def zipped(folder, **members):
    with zipfile.ZipFile(folder / "turbine", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)


def test_wasp_files_in_an_archive(tmp_path):
    zipped(tmp_path, readme="Read me", one=wtg())
    assert Read(tmp_path, None).kw(12) == [2000]
    zipped(tmp_path, one=wtg(), two=wtg(performance_table(LIGHTER), heights=[80]), three=wtg(name="Other"))
    with pytest.raises(InputError, match=r"3 turbines.*one, two, Other"):
        Read(tmp_path, None)
    read = Read(tmp_path, None, turbine="two")
    assert read.kw(12) == [1800] and hub_height_m(read.study, "t") == 80
    zipped(tmp_path, readme="Read me")
    with pytest.raises(InputError, match="holds no WAsP turbine"):
        Read(tmp_path, None)


def test_a_windio_power_curve(tmp_path):
    text = windio(rated_power="RATED", cutout_wind_speed=20, **windio_curve("power", POINTS))
    read = Read(tmp_path, text.replace("RATED", "2.1e6"))  # which YAML 1.1 takes for text
    assert read.kw(6, 20, 20.1) == [550, 2000, 0]
    assert (read.turbine.rated_mw, read.turbine.hub_height_m, read.said) == (2.1, 90, "")
    assert read.turbine.thrust_coefficient.values.tolist() == [0.8, 0.1]


@pytest.mark.parametrize(("unit", "watts"), [("kW", 1e3), ("MW", 1e6)])
def test_the_rotor_tells_the_unit_of_a_windio_curve(tmp_path, unit, watts):
    read = Read(tmp_path, windio(**windio_curve("power", [(v, w / watts) for v, w in POINTS])))
    assert read.kw(6) == [550] and f"read as {unit}" in read.said


def test_a_speed_listed_twice_in_a_row_is_a_step(tmp_path):
    read = Read(tmp_path, windio(**windio_curve("power", [*POINTS, (25, 0), (30, 0)])))
    assert read.kw(25, 25.01) == [2000, 0]


# Its rotor gives 2.1 MW from 11.5 m/s on.
LEVELLING = windio_curve("Cp", [(v, min(2.1e6 / AIR_W / 11.5**3, 2.1e6 / AIR_W / v**3)) for v in (3, 11.5, 15, 25)])
ROTOR_KW_AT_8 = 2100 * (8 / 11.5) ** 3


@pytest.mark.parametrize(
    ("stated", "efficiency", "top_kw", "said"),
    [
        ({}, 1, 2100, ["peak of 2.1 MW", "taken as electrical"]),
        ({"name": "Ours 2MW"}, 2 / 2.1, 2000, ["2 MW in its name", "0.952 is assumed"]),
        ({"name": "From the 100 MW farm"}, 1, 2100, ["peak of 2.1 MW"]),
        ({"rated_power": 2e6}, 2 / 2.1, 2000, ["0.952 is assumed"]),
        ({"rated_power": 2e6, "generator_efficiency": 0.98}, 0.98, 2000, []),
        ({"generator_efficiency": 0.9}, 0.9, 1890, ["peak of 1.89 MW"]),
    ],
)
def test_power_from_cp(tmp_path, stated, efficiency, top_kw, said):
    read = Read(tmp_path, windio(**LEVELLING | stated))
    assert read.kw(8, 15, 20) == [efficiency * ROTOR_KW_AT_8, top_kw, top_kw]
    assert (read.turbine.rated_mw or read.turbine.peak_mw) == pytest.approx(top_kw / 1000)
    assert all(words in read.said for words in ["air of 1.225", *said])


def test_a_cp_that_never_falls_needs_a_rating(tmp_path):
    constant = windio_curve("Cp", [(3, 0.4), (25, 0.4)])
    assert Read(tmp_path, windio(rated_power=2e6, **constant)).kw(8, 20) == [0.4 * AIR_W * 0.512, 2000]
    with pytest.raises(InputError, match=r"never levels off.*rated_power"):
        Read(tmp_path, windio(**constant))


def test_power_from_a_rating_and_speeds(tmp_path):
    read = Read(tmp_path, windio(rated_power=2e6, cutin_wind_speed=4, rated_wind_speed=12, cutout_wind_speed=25))
    assert read.kw(4, 8, 12, 25, 25.1) == [0, 250, 2000, 2000, 0]
    assert "assumed to rise as the cube" in read.said


ASSEMBLY = {"hub_height": 90, "rotor_diameter": 80, "rated_power": 2e6}
SPEEDS = {"cut_in_wind_speed": 3, "cut_out_wind_speed": 25}


@pytest.mark.parametrize(
    "design",
    [{"assembly": ASSEMBLY, "control": {"supervisory": {"Vin": 3, "Vout": 25}}}, {"assembly": ASSEMBLY | SPEEDS}],
    ids=["v1", "v2"],
)
def test_a_design_without_a_curve(tmp_path, design):
    read = Read(tmp_path, yaml.safe_dump(design))
    assert read.kw(2.9, 8, 25, 25.1) == [0, 0.45 * AIR_W * 0.512, 2000, 0]
    assert "Cp of 0.45" in read.said and read.turbine.hub_height_m == 90


def test_a_design_with_computed_cases(tmp_path):
    cases = [{"configuration": {"wind_speed": v}, "integrated": {"electrical_power": w}} for v, w in POINTS]
    read = Read(tmp_path, yaml.safe_dump({"assembly": ASSEMBLY | SPEEDS, "outputs": {"cases": cases}}))
    assert read.kw(6) == [550] and read.said == ""


def test_includes_are_followed_only_to_turbines(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/a.yaml").write_text(windio("A"))
    (tmp_path / "parts/b.yaml").write_text(windio("B", 120))
    (tmp_path / "parts/farm.yaml").write_text("turbine_types:\n  0: !include a.yaml\n  1: !include b.yaml\n")
    system = "site: !include absent.nc\nwind_farm: !include parts/farm.yaml\n"
    assert Read(tmp_path, system, turbine="B").turbine.hub_height_m == 120


def farm(name, *turbine):
    return {"name": name, "turbines": yaml.safe_load(windio(*turbine))}


@pytest.mark.parametrize("is_system", [False, True])
def test_farms_that_share_a_turbine_need_no_choice(tmp_path, is_system):
    farms = [farm("north"), farm("south")]
    read = Read(tmp_path, yaml.safe_dump({"wind_farm": farms} if is_system else farms))
    assert read.turbine.name == "Ours" and read.kw(6, 12) == [550, 2000]


def test_namesakes_in_a_list_of_farms_are_told_apart_by_their_farm(tmp_path):
    farms = yaml.safe_dump([farm("north", "A", 90), farm("south", "A", 120), farm("west", "B", 100)])
    with pytest.raises(InputError, match=r"holds 3 turbines.*A \(north\), A \(south\), B"):
        Read(tmp_path, farms)
    assert [Read(tmp_path, farms, turbine=name).turbine.hub_height_m for name in ("A (south)", "B")] == [120, 100]


def test_a_file_that_is_included_over_and_over_is_read_once(tmp_path):
    (tmp_path / "a.yaml").write_text(windio("A"))
    (tmp_path / "farm.yaml").write_text("turbine_types:\n" + "".join(f"  {i}: !include a.yaml\n" for i in range(1000)))
    assert Read(tmp_path, "- !include farm.yaml\n" * 1000, "farms.yaml").turbine.name == "A"


@pytest.mark.parametrize(
    ("text", "turbine", "expected_kw"),
    [
        (ROWS, "A-1/2000", [50, 550, 2000]),
        (ROWS, "b/3000", [0, 500, 0]),
        (ROWS.replace(",", ";").replace(".0", ",0"), "A-1/2000", [50, 550, 2000]),
        (",turbine_type,0,4,8,12,25\n0,A,0,1e5,1e6,2e6,2e6\n", None, [50, 550, 2000]),
        (",0,4,8,12,25,id\nA/2050,0,100,1000,2000,2000,7\n", "A/2050", [50, 550, 2000]),
        ("Turbine (kW),0,4,8,12,25\nA 2 MW,0,100,1000,2000,2000\n", None, [50, 550, 2000]),
    ],
)
def test_a_row_of_a_table_of_curves_whose_empty_cells_are_not_zeros(tmp_path, text, turbine, expected_kw):
    read = Read(tmp_path, text, turbine=turbine)
    assert read.kw(2, 6, 20) == expected_kw
    assert "speeds as m/s" in read.said and "device's 100 m" in read.said


@pytest.mark.parametrize(
    ("name", "to_m_s", "is_said"),
    [("speed", 1, True), ("speed (m/s)", 1, False), ("ws [m s-1]", 1, False), ("speed (km/h) at hub", 1 / 3.6, False)],
)
def test_a_speed_without_a_unit_is_said_to_be_read_as_m_s(tmp_path, name, to_m_s, is_said):
    read = Read(tmp_path, f"Heights,80,90,100,110\n{name},power (kW),Ct,x,y\n9,0,0.8,,\n90,2000,0.1,,\n")
    assert read.turbine.power.wind_speed_m_s == pytest.approx([9 * to_m_s, 90 * to_m_s])
    assert read.turbine.thrust_coefficient.values.tolist() == [0.8, 0.1]
    assert ("read as m/s" in read.said) == is_said


@pytest.mark.parametrize(("name", "is_said"), [("power", True), ("power_pu", False)])
def test_power_without_a_unit_is_said_to_be_read_as_shares(tmp_path, name, is_said):
    read = Read(tmp_path, f"speed_m_s,{name}\n3,0\n25,1\n")
    assert read.turbine.is_per_unit and ("shares of the rating" in read.said) == is_said


IN_KW = [(speed, watts / 1000) for speed, watts in POINTS]


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (ROWS, {}, r"holds 2 turbines.*`turbine: NAME`.*A-1/2000, B/3000"),
        (ROWS, {"turbine": "B/3001"}, r"technologies.t.turbine.*Did you mean 'B/3000'"),
        (ROWS + "B/3000,0,1e5,,,2e6,\n", {"turbine": "B/3000"}, "2 turbines named 'B/3000'"),
        (ROWS.replace("5e5", "lots"), {}, "line 3, column '6.0': 'lots' is not a number"),
        ("turbine_type,3,4,8,12\nA,0,.3,.45,.4\n", {}, "coefficients and not power"),
        ("turbine_type,3,4,8,12\nA,0,100,1000,2000\n", {}, "too low for W"),
        ("speed,power_kw\n3,0\n12,2000\n", {"turbine": "IEA_Reference_15MW_240"}, "Remove the key"),
        (TABLES, {"turbine": "table 9"}, "there is no turbine 'table 9'"),
        (wtg()[:-30], {}, "damaged or cut short"),
        (wtg(" "), {}, "no PerformanceTable"),
        (wtg().replace('"100000.0"', '"100,0"'), {}, "PerformanceTable 1, DataPoint 2, PowerOutput: '100,0' is not"),
        (wtg(performance_table(IN_KW)), {}, "2000 W is not plausible for a rotor of 80 m"),
        (wtg(performance_table(strategy=(30, 30, 25, 25))), {}, "not below the cut-out"),
        (wtg(), {"rated_mw": 15}, "not plausible for a unit rated 15 MW"),
        ("<!DOCTYPE html><html></html>", {}, "a web page"),
        (windio(**windio_curve("power", [(3, 0), (12, 1)])), {}, "Give power in W"),
        (windio(rated_power=2000, **windio_curve("power", POINTS)), {}, r"performance.rated_power.*does not fit"),
        (windio(**windio_curve("Cp", [(3, 30), (9, 45)])), {}, r"Cp_values.1\): 30 is not between"),
        (windio(power_curve={"power_values": [0], "power_wind_speeds": [3, 4]}), {}, "2 speeds and 1 values"),
        (windio(rated_power=2e6), {}, "lacks rated_wind_speed, cutin_wind_speed, cutout_wind_speed"),
        ("assembly: {hub_height: 90}\n", {}, "lacks rotor_diameter, rated_power"),
        ("turbines: !include gone.yaml\n", {}, r"includes .*gone.yaml, which is not there"),
        ("HUB_HEIGHT: 90\n", {"name": "t.yaml"}, "no windIO turbine"),
        ("performance: [\n", {"name": "t.yaml"}, "line 2: this is not valid YAML"),
    ],
    ids=lambda value: value[-30:] if isinstance(value, str) else "",
)
def test_bad_input_is_named(tmp_path, text, keys, message):
    with pytest.raises(InputError, match=message):
        Read(tmp_path, text, **keys)


def test_the_lake_follows_an_included_file(tmp_path):
    wind_grid(np.full((24, 1, 1), 8)).to_netcdf(tmp_path / "wind.nc")
    (tmp_path / "farm.yaml").write_text("turbines: !include turbine.yaml\n")
    sections = {
        "sources": {"s": {"dataset": "netcdf", "path": "wind.nc"}},
        "technologies": {"t": {"device": "onshore_wind_3mw", "source": "s", "power_curve": "farm.yaml"}},
    }
    for height_m in (90, 120):
        (tmp_path / "turbine.yaml").write_text(
            windio("A", height_m, rated_power=2.1e6, **windio_curve("power", POINTS))
        )
        curves = run_study(tmp_path, "ingest", **sections).lake("power_curves")
        assert curves.select("power_kw", "rated_mw", "hub_height_m").max().row(0) == (2000, 2.1, height_m)


def test_a_turbine_beside_a_calibration_is_refused(tmp_path):
    (tmp_path / "any.csv").write_text("x\n1\n")
    with pytest.raises(InputError, match="does not apply to a calibration"):
        run_study(
            tmp_path,
            "ingest",
            sources={"s": {"dataset": "table", "path": "any.csv"}, "p": {"dataset": "production", "path": "any.csv"}},
            calibrations={"c": {"wind": "s", "production": "p", "installed_mw": 10}},
            technologies={"t": {"device": "onshore_wind_3mw", "source": "s", "power_curve": "c", "turbine": "A"}},
        )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (wtg(), {"name": "Mølle 80", "rating": "2 MW", "hub height": "67 m", "speeds": "3 to 25 m/s"}),
        (windio(), {"format": "windIO plant turbine", "hub height": "90 m", "rotor": "80 m"}),
        (ROWS, {"names": "A-1/2000, B/3000", "rating": "2 to 3 MW", "hub height": "not stated"}),
        ("speed_m_s,power_kw\n3,0\n12,2000\n", {"format": "table of one power curve", "speeds": "3 to 12 m/s"}),
    ],
    ids=["wasp", "windio", "rows", "column"],
)
def test_a_turbine_file_is_described(tmp_path, text, expected):
    (tmp_path / "file").write_text(text, "utf-8")
    assert expected.items() <= describe_turbine_file(tmp_path / "file").items()


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"\x89HDF\r\n\x1a\n\0\0",
        b"time,wind_speed,power_kw\n2020-01-01,3,0\n2020-01-02,9,900\n",
        b"wind_speed,power_kw\n5,100\n3,0\n9,900\n",
        b"Hs \\ Te (kW),5,6,7,8\n1,10,20,30,40\n2,20,40,60,80\n",
        b"name: a study\nsources: {}\n",
    ],
)
def test_other_files_are_not(tmp_path, content):
    (tmp_path / "file").write_bytes(content)
    assert describe_turbine_file(tmp_path / "file") is None


@pytest.mark.parametrize(
    ("name", "keys", "kw_at_8", "rated_mw", "height_m"),
    [
        ("Vestas-V80.wtg", {}, 696, 2, 67),
        ("IEA37_15MW_turbine.yaml", {}, 6483, 15, 150),
        ("oedb_power_curves.csv", {"turbine": "E-101/3050"}, 1549, 3, 100),
    ],
)
def test_downloaded_files(shared, tmp_path, name, keys, kw_at_8, rated_mw, height_m):
    read = Read(tmp_path, None, str(shared / "data/everyday/turbines" / name), **keys)
    assert read.kw(8).expected == pytest.approx([kw_at_8], rel=1e-3)
    assert (read.turbine.rated_mw or read.turbine.peak_mw, hub_height_m(read.study, "t")) == (rated_mw, height_m)
