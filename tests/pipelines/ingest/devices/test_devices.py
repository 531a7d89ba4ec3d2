import numpy as np
import pytest

from pipelines.ingest.devices.curves import read_curves
from pipelines.ingest.devices.matrices import read_matrix
from warehouse.errors import InputError
from warehouse.study.technologies import Technology


def read_curve(file, technology, note):
    (turbine,) = read_curves(file, note)
    return {"wind_speed_m_s": turbine.power.wind_speed_m_s, "power_kw": turbine.power.values}


def read(reader, folder, text, **figures):
    (folder / "device.csv").write_text(text)
    found = reader(folder / "device.csv", Technology(source="s", **figures), print)
    return {name: np.asarray(values).tolist() for name, values in found.items()}


@pytest.mark.parametrize(
    "text",
    [
        "wind_speed_m_s,power_kw\n3,0\n12.5,6000\n",
        "Wind Speed [m/s],Power [MW],Cp [-]\n12.5,6,0.4\n3,0,0\n",
        "Our turbine\nspeed (km/h);power (W)\n10,8;0\n45;6.000.000\n",
    ],
)
def test_a_curve_in_any_units(tmp_path, text):
    found = read(read_curve, tmp_path, text)
    assert found == {"wind_speed_m_s": pytest.approx([3, 12.5]), "power_kw": pytest.approx([0, 6000])}


@pytest.mark.parametrize(
    "text",
    ["hs_m,te_s,power_kw\n1,5,10\n1,6,20\n2,5,\n2,6,40\n", "Power in kW,,\nHs \\ Te,5,6\n1,10,20\n2,,40\n"],
)
def test_a_matrix_as_a_list_or_a_grid(tmp_path, text):
    expected = {
        "height_m": [1, 1, 2, 2],
        "period_s": [5, 6, 5, 6],
        "period": ["energy"] * 4,
        "power_kw": [10, 20, 0, 40],
    }
    assert read(read_matrix, tmp_path, text) == expected


@pytest.mark.parametrize(
    ("reader", "text", "message"),
    [
        (read_curve, "speed,power\n3,0\n12,6000\n", "no unit"),
        (read_curve, "speed,power_kw\n3,0\n12,6000000\n", "not plausible"),
        (read_curve, "speed,power_kw\n3,0\n3,6000\n", "line 3: this wind speed is listed twice"),
        (read_curve, "speed,power_kw\n3,-900\n12,6000\n", "negative"),
        (read_curve, "speed,thrust\n3,0\n", "power_kw"),
        (read_matrix, "hs_m,period_s,power_kw\n1,5,1\n2,6,1\n", "peak or energy"),
        (read_matrix, "hs_m,tp_s,power_kw\n1,5,1\n2,5,1\n", "two heights and two periods"),
    ],
)
def test_bad_input_is_named(tmp_path, reader, text, message):
    with pytest.raises(InputError, match=message):
        read(reader, tmp_path, text)
