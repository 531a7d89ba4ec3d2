import numpy as np
import pandas as pd
import pvlib
import pytest
import xarray as xr

from pipelines.prepare.solar import dispatch
from tests.support import hours, run_study
from warehouse.errors import InputError


def output(folder, source, **technologies):
    technologies = {name: {"device": "solar_pv_1mw", "source": "s"} | keys for name, keys in technologies.items()}
    found = (
        run_study(folder, "ingest", sources={"s": source}, technologies=technologies).lake("solar_output").sort("time")
    )
    return {name: found.filter(technology=name)["output_pu"].to_numpy() for name in technologies}


def clear_day(folder, longitude):
    """As ERA5 gives it: joules summed over the hour before each stamp. At 0 degrees on this day, noon is at 12:00."""
    minutes = pd.date_range("2021-04-15 00:00:30", periods=1440, freq="min", tz="UTC")
    sky = pvlib.location.Location(40, 0).get_clearsky(minutes, "simplified_solis")
    sums = {"ssrd": sky["ghi"], "fdir": sky["ghi"] - sky["dhi"]}
    variables = {
        name: ("time", watts.to_numpy().reshape(24, 60).sum(axis=1) * 60, {"units": "J m**-2"})
        for name, watts in sums.items()
    }
    variables["t2m"] = ("time", np.full(24, 288.0), {"units": "K"})
    xr.Dataset(variables, {"time": hours(24, "2021-04-15T01"), "latitude": 40.0, "longitude": longitude}).to_netcdf(
        folder / "sun.nc"
    )
    return {"dataset": "era5", "path": "sun.nc"}


def test_hour_ending_radiation_has_no_half_hour_skew(tmp_path):
    found = output(tmp_path, clear_day(tmp_path, 0.0), east={"azimuth_deg": 90}, west={"azimuth_deg": 270}, south={})
    assert found["east"].argmax() < 12 <= found["west"].argmax()  # they do face different ways
    assert found["east"].sum() == pytest.approx(found["west"].sum(), rel=0.01)
    assert found["south"] == pytest.approx(found["south"][::-1], abs=0.01) and 0.6 < found["south"].max() < 0.84


def test_sunshine_at_night_is_refused(tmp_path):
    with pytest.raises(InputError, match="shines at night"):
        output(tmp_path, clear_day(tmp_path, 120.0), pv={})


def test_the_store_by_hand():
    # Starting takes 0.2. The store fills at 2 and spills, then carries the turbine through two dark hours.
    assert dispatch(np.array([0.3, 2, 3, 0, 0.5, 0, 0]), 1, 2) == pytest.approx([0, 1, 1, 1, 1, 0.5, 0])


def test_dispatch_makes_no_energy():
    heat = np.random.default_rng(0).uniform(-2, 2.5, 1000).clip(0)
    outputs = [dispatch(heat, 0.5, hours_stored) for hours_stored in (0, 7.5)]
    assert outputs[0].sum() < outputs[1].sum() < heat.sum() and outputs[1].max() == 1


@pytest.mark.parametrize(
    ("keys", "array_type", "tilt"),
    [({"tilt_deg": 30}, 0, 30), ({"tilt_deg": 10}, 0, 10), ({"tracking": "single_axis"}, 3, 0)],
)
def test_pv_is_within_2_percent_of_pvwatts(shared, tmp_path, keys, array_type, tilt):
    from PySAM import Pvwattsv8

    file, peer = next(shared.glob("data/formats/nrel/*psm3*")), Pvwattsv8.default("PVWattsNone")
    peer.SolarResource.solar_resource_file = str(file)
    peer.SystemDesign.assign(
        {"system_capacity": 1000, "tilt": tilt, "array_type": array_type, "dc_ac_ratio": 1.2, "losses": 14, "gcr": 0.3}
    )
    peer.execute()
    assert output(tmp_path, {"dataset": "nrel", "path": str(file)}, pv=keys)["pv"].sum() == pytest.approx(
        peer.Outputs.ac_annual / 1000, rel=0.02
    )


def test_the_trough_is_near_sams_empirical_model(shared, tmp_path):
    from PySAM import TcstroughEmpirical

    file, peer = next(shared.glob("data/formats/nrel/*psm3*")), TcstroughEmpirical.default("EmpiricalTroughNone")
    peer.Weather.file_name = str(file)
    peer.execute()
    found = output(
        tmp_path,
        {"dataset": "nrel", "path": str(file)},
        csp={"device": "csp_trough_50mw", "solar_multiple": 2, "storage_hours": 6},
    )
    assert 0.96 * found["csp"].sum() == pytest.approx(peer.Outputs.annual_energy / 99_900, rel=0.1)
