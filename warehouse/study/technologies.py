"""The study's technologies."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from warehouse.study.types import (
    Count,
    Efficiency,
    Key,
    NonNegative,
    OneOrMore,
    Positive,
    Section,
    Share,
    switched,
)


class CostTable(Section):
    """A technology's rows in a table of PyPSA's technology-data."""

    path: str
    """The table."""
    technology: str
    """The technology, as the table names it."""
    scenario: str | None = None
    """Needed where the technology's costs differ by scenario. The run lists the choices."""
    financial_case: str | None = None
    """Needed where they differ by financial case."""
    usd_per_eur: Annotated[float | None, Field(ge=0.5, le=2.5)] = None
    """Needed for rows in euros. Give the rate of the row's year, since the US index then inflates them."""
    currency_year: int | None = None
    """Replaces the year of every row's money."""
    discount_rate: Annotated[float | None, Field(ge=0, le=1)] = None
    """Replaces the table's."""


DEFAULT_SPACING_DIAMETERS = 7.0


class Wakes(Section):
    """Losses that grow with the number of turbines at a site."""

    spacing_diameters: Annotated[float, Field(ge=2, le=30)] = DEFAULT_SPACING_DIAMETERS
    """The distance between turbines, in rotor diameters."""


WakesOrSwitch = Annotated[Wakes | None, BeforeValidator(switched, json_schema_input_type=Wakes | bool)]
# `only` is a `model` of the seed devices.csv, or "device" for any, which rules out your own capacity factors.
_OF_ANY_DEVICE = Key(only="device")


class Technology(Section):
    """A device on a source of weather. Any other key overrides a figure of the device."""

    source: str
    """The source of its weather, or of its own capacity factors."""
    device: Annotated[str | None, Key(only="device")] = None
    """A built-in device; `offing catalog` lists them. Your own capacity factors need none."""
    rated_mw: Annotated[float | None, Field(gt=0, le=10_000)] = None
    """The rating of one unit. It scales a built-in curve or one in `power_pu`, but not one in watts."""
    max_units_per_site: Count | None = None
    """The most units that a site can hold."""
    net_efficiency: Annotated[Efficiency | None, _OF_ANY_DEVICE] = None
    """The share of gross output that is left after losses."""
    export_efficiency: Annotated[Efficiency | None, _OF_ANY_DEVICE] = None
    """The share of that which the export link delivers."""

    grid_deg: Annotated[float | None, Field(ge=0.001, le=30), _OF_ANY_DEVICE] = None
    """Pools the points into cells of this size, each of which is one site."""
    units_per_km2: Positive | None = None
    """Caps each site by its area."""
    point_area_km2: Positive | None = None
    """The area that one point stands for, where no grid says so."""
    ground: Annotated[str | None, Field(min_length=1)] = None
    """Technologies with the same ground share the area of each point. By default it is the kind of its device: `wind`,
    `sun`, `wave` or `current`. Any other name will do.
    """

    turbine: Annotated[str | None, Key(only=("wind", "current"))] = None
    """Chooses a turbine in `power_curve`. Alone, it names one of NREL's reference wind turbines."""
    wind_correction: Annotated[str | None, Key(only="wind")] = None
    """A table or a raster of mean wind, such as the Global Wind Atlas's, to scale the wind to."""
    power_curve: Annotated[str | None, Key(only=("wind", "current"))] = None
    """A file with the device's power at each speed of the wind or the water. For wind, it may name a calibration."""
    hub_height_m: Annotated[float | None, Field(gt=0, le=1000), Key(only="wind")] = None
    """The height of the hub."""
    shear_exponent: Annotated[Share | None, Key(only="wind")] = None
    """Wind is carried to the hub by (hub / level) to this power. The devices' is 0.14."""
    cut_out_m_s: Annotated[float | None, Field(gt=0, le=120), Key(only=("wind", "current"))] = None
    """The speed above which the turbine stops. By default, the last speed of its curve."""
    wakes: Annotated[WakesOrSwitch, Key(only=("wind", "capacity_factors"))] = None
    """Model the wakes within each site, in place of a flat loss."""
    air_density: Annotated[bool | None, Key(only="wind")] = None
    """Correct the curve for the density of the air."""

    power_matrix: Annotated[str | None, Key(only="wave")] = None
    """A table of power by wave height and period."""
    matrix_period: Annotated[Literal["peak", "energy"] | None, Key(only="wave")] = None
    """Which period the matrix takes, where it does not say."""
    energy_to_peak_period: Annotated[Efficiency | None, Key(only="wave")] = None
    """Converts between the periods, where the source lacks the matrix's. The device's is 0.9."""

    rotors: Annotated[int | None, Field(ge=1, le=1000), Key(only="current")] = None
    """The number of rotors on one unit."""
    rotor_diameter_m: Annotated[Positive | None, Key(only=("wind", "current", "capacity_factors"))] = None
    """The diameter of a rotor. Wakes need it for a turbine that Offing does not know."""
    rotor_depth_m: Annotated[NonNegative | None, Key(only="current")] = None
    """The depth of the rotors below the surface."""
    power_coefficient: Annotated[Efficiency | None, Key(only="current")] = None
    """The share of the current's power that a rotor takes."""
    drivetrain_efficiency: Annotated[Efficiency | None, Key(only="current")] = None
    """The share of that which becomes electricity."""
    water_density_kg_m3: Annotated[Positive | None, Key(only="current")] = None
    """The density of the water."""

    within_day_source: Annotated[str | None, Key(only="current")] = None
    """A source with a shorter step, which gives daily currents their shape within the day."""

    tracking: Annotated[Literal["fixed", "single_axis"] | None, Key(only="pv")] = None
    """Whether the panels follow the sun."""
    tilt_deg: Annotated[float | None, Field(ge=0, le=90), Key(only="pv")] = None
    """The tilt of fixed panels. By default, the latitude, up to 35 degrees."""
    azimuth_deg: Annotated[float | None, Field(ge=0, le=360), Key(only="pv")] = None
    """The way that fixed panels face, clockwise from north. By default, the equator."""
    dc_ac_ratio: Annotated[float | None, Field(ge=0.5, le=3), Key(only="pv")] = None
    """The panels' rating over the inverter's."""
    dc_losses: Annotated[Share | None, Key(only="pv")] = None
    """The share that is lost before the inverter."""
    solar_multiple: Annotated[float | None, Field(gt=0, le=10), Key(only="csp")] = None
    """The heat of the field in full sun, over what the turbine takes."""
    storage_hours: Annotated[float | None, Field(ge=0, le=100), Key(only="csp")] = None
    """The size of the heat store, in hours at full load."""

    export_cables: Annotated[list[str], OneOrMore, Key(only="device")] = []
    """Tables of AC or DC cables. The cheapest link from them replaces the device's export link."""
    grid_frequency_hz: Annotated[Positive | None, _OF_ANY_DEVICE] = None
    """For AC cables. By default 60, with a warning; most grids outside the Americas run at 50."""
    lost_energy_usd_per_mwh: Annotated[NonNegative | None, _OF_ANY_DEVICE] = None
    """The value of what a cable loses, in choosing one. By default, 83."""
    farm_mw: Annotated[float | None, Field(gt=0, le=20_000), _OF_ANY_DEVICE] = None
    """The size of the farm that the cables are chosen for."""
    annual_cost_usd: Positive | None = None
    """The yearly cost of one unit, everything included, in place of all other costs."""
    capex_usd_per_kw: Annotated[Positive | None, _OF_ANY_DEVICE] = None
    """One capital cost for every site. For PV, this and the other costs are per kW of panels (DC)."""
    capex_factor: Annotated[float | None, Field(gt=0, le=100), _OF_ANY_DEVICE] = None
    """Multiplies the capital cost, and keeps its growth with depth and distance."""
    costs: Annotated[CostTable | None, Key(only="device")] = None
    """Take the costs from a table."""
    opex_usd_per_kw_year: Annotated[NonNegative | None, _OF_ANY_DEVICE] = None
    """The yearly cost of running it."""
    export_capex_usd_per_kw: Annotated[NonNegative | None, _OF_ANY_DEVICE] = None
    """The capital cost of the export link."""
    fixed_charge_rate: Annotated[Efficiency | None, _OF_ANY_DEVICE] = None
    """The share of the capital that is charged each year."""

    min_depth_m: float | None = None
    """The least depth of water. A negative one allows an offshore device on land."""
    max_depth_m: float | None = None
    """The greatest depth of water."""
    min_distance_to_shore_km: NonNegative | None = None
    """The least distance from the coastline."""
    max_distance_to_shore_km: NonNegative | None = None
    """The greatest distance from the coastline."""
    min_coverage: Share | None = None
    """The least share of the source's span for which a site must have values. By default, 0.9."""
    min_capacity_factor: Share | None = None
    """The least mean capacity factor. By default 0.01, and none for your own series."""
