"""The tables of a case. They hold values as given; `initialize` checks and converts them.

A value with units is a pint quantity or text such as "44 cm". The manual's page on the case file
is made from the docstrings here.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import attrs

from gar_component.processes import PROCESSES
from gar_component.processes.canopy import Canopy
from gar_component.processes.irrigation import Irrigation
from gar_component.processes.litter import Litter
from gar_component.processes.seal import Seal
from gar_component.processes.snow import Snow

Value = Any
Section = TypeVar("Section")


@attrs.frozen(kw_only=True, eq=False)
class Layer:
    """One soil layer. List them from the top down.

    Give its soil by a texture class, by sand and clay, by three water contents, or by the
    parameters of a curve.
    """

    thickness: Value
    """The thickness of the layer, 1 mm or more."""
    texture: Value = None
    """A USDA texture class, like "silt loam". Any parameter given beside it replaces that of the
    class."""
    model: str | None = None
    """The curve, for a soil given by parameters: "van-genuchten", "brooks-corey",
    "van-genuchten-burdine", "gardner" or "fujita-parlange"."""
    theta_r: Value = None
    """Residual water content."""
    theta_s: Value = None
    """Saturated water content."""
    ks: Value = None
    """Saturated hydraulic conductivity, from 1e-14 to 1 m/s."""
    alpha: Value = None
    """The α of a van Genuchten or Gardner soil, from 1e-6 to 10 per cm."""
    n: Value = None
    """Van Genuchten's n, from 1.001 to 15."""
    air_entry: Value = None
    """The air-entry suction of a Brooks-Corey soil. It is positive, from 1 mm to 100 m."""
    pore_size_index: Value = None
    """The λ of a Brooks-Corey soil, from 0.001 to 15."""
    conductivity_exponent: Value = None
    """The η of a van Genuchten-Burdine soil, from 1 to 2000."""
    capillary_length: Value = None
    """The capillary length of a Fujita-Parlange soil, from 1 mm to 100 m."""
    shape_alpha: Value = None
    """The shape of a Fujita-Parlange soil's diffusivity, from 0 to 0.9999."""
    shape_beta: Value = None
    """The shape of a Fujita-Parlange soil's conductivity, from 0.0001 to 0.9999."""
    sand: Value = None
    """Sand by mass of the fine earth, like "40 %" or 0.4. Any parameter given beside sand and clay
    replaces the estimate from them."""
    clay: Value = None
    """Clay by mass of the fine earth."""
    bulk_density: Value = None
    """The bulk density of the fine earth, from 0.5 to 2 g/cm³. It is optional beside sand and
    clay."""
    rock_fragments: Value = None
    """Stones by volume, up to 95%. The other keys then describe the fine earth between them."""
    pedotransfer: str | None = None
    """How sand and clay become a curve: "rosetta" (the default), "cosby", "cosby-field" or
    "saxton-rawls"."""
    organic_matter: Value = None
    """Organic matter by mass, up to 8%, for "saxton-rawls". The default is 2.5%."""
    field_capacity: Value = None
    """The water content at field capacity. A curve is fitted through `theta_s`, this and
    `wilting_point`."""
    wilting_point: Value = None
    """The water content at the wilting point."""
    field_capacity_head: Value = None
    """The head at which `field_capacity` holds; by default "-33 kPa"."""
    wilting_point_head: Value = None
    """The head at which `wilting_point` holds; by default "-1.5 MPa"."""
    tortuosity: Value = None
    """Mualem's l in a van Genuchten soil; by default 0.5."""


@attrs.frozen(kw_only=True, eq=False)
class Initial:
    """The water in the soil at the start. Give either `head` or `water_content`."""

    head: Value = None
    """A pressure head, like "-3 m", or a list with one for each layer."""
    water_content: Value = None
    """A water content, "field-capacity", "wilting-point", or a list with one of those for each
    layer."""
    spin_up: Value = False
    """If true, the weather's first years are repeated until storage settles, and the run starts
    from there. The state given above is then only a first guess."""
    date: Value = None
    """The date of a host's first step. A spin-up on the case's weather file goes on to that day of
    the year. It is the default of `irrigation.start` and `storms.start`. `run` does not use it."""


@attrs.frozen(kw_only=True, eq=False)
class Bounds:
    """Limits on how dry the soil may get.

    Each is a water content, a head, "field-capacity", "wilting-point", or a list with one of those
    for each layer.
    """

    drainage: Value = None
    """Drainage and redistribution do not dry the soil below this. By default there is no such
    limit."""
    uptake: Value = None
    """Roots take no water from soil drier than this. The default is the wilting point, or the point
    at which the hardiest plants wilt if that is drier."""


@attrs.frozen(kw_only=True, eq=False)
class Surface:
    """The top of the profile: open to the weather, or held at a prescribed condition."""

    max_ponding: Value = "0 cm"
    """Ponded water deeper than this runs off."""
    critical_head: Value = "-15000 cm"
    """The driest that evaporation can make the surface. Once it is this dry, the soil limits
    evaporation."""
    kind: Value = "atmospheric"
    """The surface is open to the weather, or has a prescribed "head" or "flux". With "robin", a
    prescribed head acts through a resistance."""
    head: Value = None
    """The pressure head, for the kinds "head" and "robin"."""
    flux: Value = None
    """The flux, for the kind "flux". Downward is positive."""
    resistance: Value = None
    """For the kind "robin", the drop in head divided by the flux. It is a time."""


@attrs.frozen(kw_only=True, eq=False)
class Roots:
    """The roots of one kind of plant. Transpiration needs this table or `[[plants]]`."""

    depth: Value = None
    """The depth of the deepest roots, within the profile. It is optional if `distribution` is a
    list."""
    distribution: Value = "linear"
    """How root density changes with depth: "linear" (falling to zero at `depth`), "uniform",
    "exponential", or a list of each layer's fraction of the roots, which sums to 1."""
    stress_head: Value = "-400 cm"
    """Roots take their full demand from soil that is wetter than this."""
    wilting_head: Value = "-15000 cm"
    """Uptake falls linearly from `stress_head` to zero at this head."""
    beta: Value = None
    """The β of "exponential" roots: a share 1 − β^z of them lies above z cm. The default is
    0.966."""
    deep_share: Value = None
    """The share of "exponential" roots that lies evenly in the lower half of `depth`, as the ends
    of taproots do. The others follow `beta`. The default is none."""


@attrs.frozen(kw_only=True, eq=False)
class Plant:
    """One of several kinds of plant that share a column, in place of `[roots]`."""

    name: str | None = None
    """A name for the results, of letters, digits, "-" and "_". The default is the type."""
    type: str | None = None
    """One of "grass", "shrub", "tree" and "crop". It gives defaults for the root profile and the
    two heads."""
    depth: Value = None
    """The depth of the deepest roots, as in `[roots]`."""
    distribution: Value = None
    """How root density changes with depth, as in `[roots]`."""
    beta: Value = None
    """The β of exponential roots, as in `[roots]`."""
    deep_share: Value = None
    """The share of those that lies in the lower half of `depth`, as in `[roots]`."""
    stress_head: Value = None
    """The head at which water stress begins, as in `[roots]`."""
    wilting_head: Value = None
    """The head at which uptake stops, as in `[roots]`."""
    share: Value = None
    """This kind's share of `potential_transpiration`. Kinds without a share divide the rest
    equally."""
    compensation: Value = 1.0
    """Jarvis's critical stress index, from 0.01 to 1. The demand is met in full while this share of
    the roots is in wet soil, so 1 is no compensation."""
    lift: Value = False
    """If true, the roots pass water from wet soil to dry soil (hydraulic lift)."""
    lift_conductance: Value = "0.097 cm/MPa/h"
    """The conductance for that flow: of the whole root system in wet soil at night, if this kind
    had the column to itself."""


@attrs.frozen(kw_only=True, eq=False)
class Bottom:
    """The base of the profile."""

    kind: Value = "free-drainage"
    """The other kinds are "no-flow", "bedrock", "water-table", "head", "flux" and "robin"."""
    depth: Value = None
    """The depth of the bedrock or the water table below the surface."""
    head: Value = None
    """The pressure head, for the kinds "head" and "robin"."""
    flux: Value = None
    """The flux, for the kind "flux". Downward is positive."""
    resistance: Value = None
    """For the kind "robin", the drop in head divided by the flux. It is a time."""
    leak: Value = None
    """The fastest that water can drain into bedrock, like "0.5 mm/day". The default is zero."""


@attrs.frozen(kw_only=True, eq=False)
class Series:
    """Where to find one series of `[forcing]`, like `{ column = "rain", units = "mm" }`."""

    column: str
    """The heading of the column, or the name of the variable in gridded weather."""
    units: str | None = None
    """The units, unless the file states them. A depth, like "mm", is the total of one row."""
    scale: Value = 1.0
    """A factor on the values. Give -1 for evaporation that is counted downward, as in ERA5."""
    accumulated: Value = None
    """True if the column is a running total, which is then turned into amounts for each row. False
    stops the warning that it looks like one."""


@attrs.frozen(kw_only=True, eq=False)
class Forcing:
    """The weather that `run` and `gar run` read. Most files need only `file`.

    Each key from `precipitation` onward names a series. Give one only if the series' heading is
    not recognised.
    """

    file: str | Path | Sequence[str | Path] | None = None
    """The weather file: delimited text, Excel, a provider's own format, NetCDF or Zarr. A list of
    files is read as one record."""
    time: str | Sequence[str] = "time"
    """The heading of the times, or a list of headings from the year down, like ["date", "hour"].
    The default finds the usual headings."""
    stamp: str | None = None
    """Whether a time marks the "start" or the "end" of its row. The default is "start", unless the
    provider is known to differ."""
    date_order: str | None = None
    """The order of day, month and year: "dmy", "mdy" or "ymd"."""
    time_format: str | None = None
    """How times are written: a `strptime` pattern, or a count like "days since 1899-12-30"."""
    time_zone: str | None = None
    """The time zone of the file, like "Europe/Berlin" or "+01:00"."""
    decimal: str | None = None
    """The decimal mark, "." or ","."""
    missing: Value = None
    """A list of further codes that stand for a missing value."""
    encoding: str | None = None
    """The encoding of a text file, like "cp1250"."""
    sheet: str | None = None
    """The sheet to read from an Excel workbook."""
    fill: str | None = None
    """How to fill gaps: "interpolate", "seasonal" or "zero". Each takes missing rain as zero. By
    default a gap is an error."""
    swap_extremes: Value = None
    """If true, the minimum and maximum temperature are swapped in rows where the minimum is the
    higher."""
    precipitation: Series | None = None
    """Rain, and with `[snow]` also snowfall."""
    irrigation: Series | None = None
    """Irrigation, which is spread evenly over its row."""
    potential_evaporation: Series | None = None
    """Potential evaporation from the soil, in a case without `[evapotranspiration]`."""
    potential_transpiration: Series | None = None
    """Potential transpiration, in a case without `[evapotranspiration]`."""
    potential_evapotranspiration: Series | None = None
    """Potential evapotranspiration, for the method "given"."""
    temperature: Series | None = None
    """Mean air temperature."""
    min_temperature: Series | None = None
    """Minimum air temperature."""
    max_temperature: Series | None = None
    """Maximum air temperature."""
    solar_radiation: Series | None = None
    """Solar radiation on level ground, as a mean flux or as the row's total."""
    sunshine: Series | None = None
    """Hours of sunshine, in place of radiation."""
    wind_speed: Series | None = None
    """Wind speed at `evapotranspiration.wind_height`."""
    vapour_pressure: Series | None = None
    """Vapour pressure of the air."""
    dew_point: Series | None = None
    """Dew point, in place of vapour pressure."""
    vapour_pressure_deficit: Series | None = None
    """Vapour pressure deficit, in place of vapour pressure."""
    relative_humidity: Series | None = None
    """Mean relative humidity, in place of vapour pressure."""
    cover: Series | None = None
    """Plant cover that changes with time, in place of `evapotranspiration.cover`."""
    leaf_area_index: Series | None = None
    """Leaf area index that changes with time, in place of a cover. `[canopy]` uses it too."""
    litter_cover: Series | None = None
    """Litter cover that changes with time, in place of `litter.cover`."""


@attrs.frozen(kw_only=True, eq=False)
class Evapotranspiration:
    """How `run` turns the weather into potential evaporation and potential transpiration."""

    method: str
    """Where potential evapotranspiration comes from: "given" in the weather, "hargreaves" from
    temperature, "fao-56" (Penman-Monteith for a lawn), or "canopy" (the same for the site's own
    plants, with a demand of its own for the soil)."""
    latitude: Value = None
    """The latitude, like "39.1 degree". It may come from the weather file, as may `longitude`,
    `elevation` and `wind_height`."""
    longitude: Value = None
    """The longitude; east is positive. It sets the hours of daylight if the times have a UTC
    offset."""
    elevation: Value = None
    """The height above sea level, for "fao-56" and "canopy"."""
    wind_height: Value = None
    """The height at which the wind was measured, for those two."""
    wind_speed: Value = None
    """A constant wind speed at 2 m, in place of a measured series."""
    estimated: Value = ()
    """What those two are to estimate from the temperature, and not to read: a list of "radiation",
    "humidity" or both."""
    albedo: Value = 0.19
    """The share of the sunlight that is reflected, for "canopy". The defaults of this and the next
    two keys are a grassland's."""
    roughness: Value = "0.12 m"
    """The roughness length of the cover, for "canopy"."""
    canopy_resistance: Value = "85 s/m"
    """For "canopy", the resistance of a full cover of leaves in warm and moist air."""
    crop_factor: Value = 1.0
    """A factor on the potential evapotranspiration."""
    cover: Value = None
    """The share of the demand that goes to the plants; the soil gets the rest. With `[season]` it
    is the peak. Give this or `leaf_area_index`."""
    leaf_area_index: Value = None
    """The leaf area index, which gives a cover of 1 − exp(−`extinction` × `leaf_area_index`)."""
    extinction: Value = 0.5
    """The extinction coefficient of the canopy. The default suits leaves at random angles."""
    daylight: Value = None
    """If true, a day's demand is spread over its hours of daylight. The default is true only if the
    rows are shorter than a day and the method is not "given"."""


@attrs.frozen(kw_only=True, eq=False)
class Season:
    """A seasonal cycle of leaves for `run`. If the table is empty, they follow the weather."""

    leaf_area_index: Value = None
    """Twelve monthly values from January on. They replace both the cover of `[evapotranspiration]`
    and the response to the weather."""
    dead_cover: Value = 1.0
    """The share of the dead leaves that still shades the soil."""
    evergreen: Value = 0.0
    """The share of the cover that stays green whatever the weather."""
    dormant_temperature: Value = "-2 degC"
    """There is no growth when the daily minimum temperature is this low."""
    growing_temperature: Value = "5 degC"
    """Cold does not limit growth when the daily minimum is this high."""
    dormant_day_length: Value = "10 h"
    """There is no growth when days are this short."""
    growing_day_length: Value = "11 h"
    """Day length does not limit growth when days are this long."""
    growing_wetness: Value = 0.2
    """Growth slows once recent rain is less than this share of the potential ET."""
    lag: Value = "30 day"
    """How slowly the leaves follow the weather, and how long rain counts as recent."""
    sowing_day: Value = None
    """The day of the year on which a crop may begin to grow, if its leaves follow the weather."""
    harvest_day: Value = None
    """The day of the year by which it has no green leaves. It ripens over the `lag` before that."""
    harvested: Value = 1.0
    """The share of the cover that is sown and harvested on those days."""


@attrs.frozen(kw_only=True, eq=False)
class Storms:
    """How a day's rain is concentrated into a storm. Rain in shorter steps is used as it is."""

    duration: Value
    """How long a storm lasts, from 1 min to 24 h. `gar storms` estimates this and the next three
    keys from hourly rain."""
    typical_depth: Value = None
    """The daily rain whose storm lasts `duration`. It is needed with `depth_exponent`."""
    depth_exponent: Value = None
    """The duration is multiplied by (the day's rain / `typical_depth`) to this power, from -1 to
    1."""
    monthly_factor: Value = None
    """Twelve factors on the duration, from January on."""
    start: Value = None
    """The date of a host's first step, which `monthly_factor` needs. `run` takes the date from the
    weather."""


@attrs.frozen(kw_only=True, eq=False)
class Output:
    """The rows and columns of the results of `run`, `run_grid` and `gar run`."""

    interval: Value = None
    """The time that each row covers: a fixed time like "7 day", or calendar months or years like "1
    month". The default is the step of the weather. The first and last rows may be shorter."""
    depths: Value = None
    """Depths like ["0 cm", "10 cm", "30 cm"]. The results have the mean water content between each
    and the next. The default is the layer boundaries."""
    probes: Value = None
    """Depths at which to report the water content, like ["5 cm", "50 cm"]."""
    variables: Value = None
    """The names of any further outputs, like ["pressure_head", "uptake"]."""


@attrs.frozen(kw_only=True, eq=False)
class Bmi:
    """Settings of the Basic Model Interface, `SoilWaterBmi`."""

    time_step: Value = "1 day"
    """The length of the step that `update` takes."""
    inputs: Value = None
    """The inputs that `get_input_var_names` lists, like ["precipitation"]. Give it for a host that
    sets every listed input. By default all that the case can take are listed."""


def _with_processes(case: type[Section]) -> type[Section]:
    """Give a class an optional table for each process. Type checkers see those that it lists."""
    for process in PROCESSES:
        case.__annotations__[process.name] = process.Table | None
        setattr(case, process.name, None)
    return case


@attrs.frozen(kw_only=True, eq=False)
@_with_processes
class Case:
    """The keys that come before the first table."""

    layers: Sequence[Layer]
    initial: Initial
    scheme: str = "gar"
    """The model of the soil water, as `gar schemes` lists them."""
    columns: int = 1
    """The number of soil columns, such as plots or parameter sets. With more than one, any
    parameter may be a list with a value for each."""
    bounds: Bounds = Bounds()
    surface: Surface = Surface()
    roots: Roots | None = None
    bottom: Bottom = Bottom()
    forcing: Forcing | None = None
    storms: Storms | None = None
    evapotranspiration: Evapotranspiration | None = None
    snow: Snow | None = None
    output: Output = Output()
    bmi: Bmi = Bmi()
    mask: Value = None
    """On a grid, a map that is 1 in the cells to run."""
    options: Value = None
    """Settings of the schemes, in a table for each, like `[options.richards]`."""
    plants: Sequence[Plant] = ()
    canopy: Canopy | None = None
    litter: Litter | None = None
    irrigation: Irrigation | None = None
    season: Season | None = None
    seal: Seal | None = None

    def __or__(self, changes: Mapping[str, Any]) -> "Case":
        """A copy with other keys or tables. As with a dict, a table is replaced whole."""
        from gar_component.config.load import load_case  # it imports this module

        if not isinstance(changes, Mapping):
            return NotImplemented
        return load_case({**attrs.asdict(self, recurse=False), **changes})
