"""The tables of a case. They hold values as given; `initialize` checks and converts them.

A value with units is a pint quantity or text such as "44 cm". The manual's page on the case file
is made from the docstrings here.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import attrs

Value = Any


@attrs.frozen(kw_only=True, eq=False)
class Layer:
    """A soil layer: a texture, sand and clay, three water contents, or a model's parameters."""

    thickness: Value
    """1 mm or more."""
    texture: Value = None
    """A USDA class. Parameters beside it override its own."""
    model: str | None = None
    """A curve's name. The other ways to give a soil choose their own."""
    theta_r: Value = None
    """Residual water content."""
    theta_s: Value = None
    """Saturated water content."""
    ks: Value = None
    """Saturated conductivity, 1e-14 to 1 m/s."""
    alpha: Value = None
    """1e-6 to 10 per cm."""
    n: Value = None
    """1.001 to 15."""
    air_entry: Value = None
    """A positive suction of 1 mm to 100 m."""
    pore_size_index: Value = None
    """0.001 to 15."""
    conductivity_exponent: Value = None
    """η, 1 to 2000."""
    capillary_length: Value = None
    """1 mm to 100 m."""
    shape_alpha: Value = None
    """0 to 0.9999."""
    shape_beta: Value = None
    """0.0001 to 0.9999."""
    sand: Value = None
    """By mass of the fine earth, like "40 %" or 0.4. Parameters override what it estimates."""
    clay: Value = None
    """The same."""
    bulk_density: Value = None
    """Of the fine earth, 0.5 to 2 g/cm³; optional beside sand and clay."""
    rock_fragments: Value = None
    """By volume, up to 95%. The other keys then describe the fine earth."""
    pedotransfer: str | None = None
    """For sand and clay: "rosetta", the default, "cosby", "cosby-field" or "saxton-rawls"."""
    organic_matter: Value = None
    """For "saxton-rawls": by mass, up to 8%. The default is 2.5%."""
    field_capacity: Value = None
    """A water content. The curve passes through it and the next."""
    wilting_point: Value = None
    """A lower water content."""
    field_capacity_head: Value = None
    """The head at which `field_capacity` holds; by default "-33 kPa"."""
    wilting_point_head: Value = None
    """The same for `wilting_point`; by default "-1.5 MPa"."""
    tortuosity: Value = None
    """Mualem's l in a van Genuchten soil; by default 0.5."""


@attrs.frozen(kw_only=True, eq=False)
class Initial:
    """The starting profile, by exactly one of `head` and `water_content`."""

    head: Value = None
    """A head, or a list with one per layer."""
    water_content: Value = None
    """A water content, a name, or a list with one per layer."""
    spin_up: Value = False
    """Repeat the weather's first years until storage settles. The profile is then a first guess."""


@attrs.frozen(kw_only=True, eq=False)
class Bounds:
    """How dry the soil may get: a water content, a head, a name, or a list with one per layer."""

    drainage: Value = None
    """Drainage and redistribution do not dry the soil below this."""
    uptake: Value = None
    """Nor do roots below this. By default it is the wilting point, or where the hardiest plants
    wilt if that is drier."""


@attrs.frozen(kw_only=True, eq=False)
class Surface:
    """The top of the profile: open to the weather, or held at a prescribed condition."""

    max_ponding: Value = "0 cm"
    """Water deeper than this runs off."""
    critical_head: Value = "-15000 cm"
    """Evaporation is soil-limited once the surface is this dry."""
    kind: Value = "atmospheric"
    """Or "head", "flux" or "robin"."""
    head: Value = None
    """Of "head" and "robin"."""
    flux: Value = None
    """Of "flux"; positive downward."""
    resistance: Value = None
    """Of "robin"; a time."""


@attrs.frozen(kw_only=True, eq=False)
class Roots:
    """The roots of one kind of plant. Potential transpiration needs this table or the next."""

    depth: Value = None
    """Within the profile; optional beside fractions."""
    distribution: Value = "linear"
    """Density falls to zero at `depth`. Or "uniform", "exponential", or fractions per layer that
    sum to 1."""
    stress_head: Value = "-400 cm"
    """Uptake meets demand in wetter soil."""
    wilting_head: Value = "-15000 cm"
    """Uptake falls linearly in head to zero here."""
    beta: Value = None
    """Of "exponential": 1 − β^d of the roots lie above d cm. The default is 0.966."""


@attrs.frozen(kw_only=True, eq=False)
class Plant:
    """One of several kinds of plant that share a column, in place of `[roots]`."""

    name: str | None = None
    """Letters, digits, "-" and "_". The default is the type."""
    type: str | None = None
    """One of "grass", "shrub", "tree" and "crop". It gives defaults for the next five keys."""
    depth: Value = None
    """As for `[roots]`."""
    distribution: Value = None
    """As for `[roots]`."""
    beta: Value = None
    """As for `[roots]`."""
    stress_head: Value = None
    """As for `[roots]`."""
    wilting_head: Value = None
    """As for `[roots]`."""
    share: Value = None
    """Its part of `potential_transpiration`. Kinds without one divide the rest equally."""
    compensation: Value = 1.0
    """Jarvis's critical index, 0.01 to 1. Demand is met while this share of the roots is wet."""
    lift: Value = False
    """Whether the roots pass water from wet soil to dry."""
    lift_conductance: Value = "0.097 cm/MPa/h"
    """Of all its roots in wet soil at night, if the kind had the column to itself."""


@attrs.frozen(kw_only=True, eq=False)
class Canopy:
    """Leaves that catch rain and shade the ground."""

    capacity: Value = "0.2 mm"
    """The water that one unit of leaf area holds."""
    leaf_area_index: Value = None
    """Until a host sets it. A whole run takes it from the weather or `[evapotranspiration]` too."""
    extinction: Value = None
    """The leaves cover 1 − exp(−this × leaf area index). The default is that of
    `[evapotranspiration]`, or 0.5."""
    shade: Value = None
    """Whether that cover cuts potential evaporation. The default is true, unless
    `[evapotranspiration]` has already done so."""


@attrs.frozen(kw_only=True, eq=False)
class Litter:
    """Dead matter on the ground, which catches rain and shades the soil."""

    capacity: Value = "1 mm"
    """The water that it holds where it lies."""
    cover: Value = None
    """The share of the ground that it covers, until a host sets `litter_cover`."""


@attrs.frozen(kw_only=True, eq=False)
class Event:
    """One of `irrigation.events`, like `{ date = 2024-06-01, amount = "25 mm" }`."""

    date: Value
    """When it begins: a date, or a date and time."""
    amount: Value
    """A depth of water."""
    duration: Value = None
    """By default `irrigation.duration`."""


@attrs.frozen(kw_only=True, eq=False)
class Irrigation:
    """Water that the case itself applies: on dates, when the root zone is dry, or both."""

    events: Sequence[Event] = ()
    """A list of tables, as below."""
    start: Value = None
    """The date at which a host's clock starts. A whole run takes that of its weather."""
    depletion: Value = None
    """Irrigate once this share of the water between field capacity and wilting point is gone."""
    depth: Value = None
    """Of the zone that is watched. By default it follows the deepest roots."""
    amount: Value = None
    """Of each automatic irrigation. By default it refills the zone to field capacity."""
    duration: Value = "1 day"
    """The time over which each irrigation is spread."""


@attrs.frozen(kw_only=True, eq=False)
class Bottom:
    """The base of the profile."""

    kind: Value = "free-drainage"
    """Or "no-flow", "bedrock", "water-table", "head", "flux" or "robin"."""
    depth: Value = None
    """Of bedrock or a water table, below the surface."""
    head: Value = None
    """As for the surface."""
    flux: Value = None
    """As for the surface."""
    resistance: Value = None
    """As for the surface."""
    leak: Value = None
    """The most that bedrock lets through, like "0.5 mm/day". By default it is tight."""


@attrs.frozen(kw_only=True, eq=False)
class Series:
    """Where one series of `[forcing]` is, like `{ column = "rain", units = "mm" }`."""

    column: str
    """A heading, or a variable of gridded weather."""
    units: str | None = None
    """Needed unless the file states them. An amount, like "mm", is that of one row."""
    scale: Value = 1.0
    """Multiplies the column. It is -1 for a demand that is counted downward, as in ERA5."""
    accumulated: Value = None
    """True if the column is a running total, to be undone. False says that it only looks so."""


@attrs.frozen(kw_only=True, eq=False)
class Forcing:
    """The weather that `run` and `gar run` read. Most files need only `file`."""

    file: str | Path | Sequence[str | Path] | None = None
    """Delimited text, Excel, a provider's format, NetCDF or Zarr. A list is one record."""
    time: str | Sequence[str] = "time"
    """The column of times, or its parts from the year down. The default finds the usual ones."""
    stamp: str | None = None
    """Which end of its row a time marks: "start", unless the provider differs, or "end"."""
    date_order: str | None = None
    """One of "dmy", "mdy" and "ymd"."""
    time_format: str | None = None
    """A `strptime` pattern, or a count like "days since 1899-12-30"."""
    time_zone: str | None = None
    """The clock's zone, like "Europe/Berlin" or "+01:00"."""
    decimal: str | None = None
    """The decimal mark, "." or ","."""
    missing: Value = None
    """A list of further codes for no value."""
    encoding: str | None = None
    """The text's encoding, like "cp1250"."""
    sheet: str | None = None
    """The sheet of a workbook."""
    fill: str | None = None
    """For gaps: "interpolate", "seasonal" or "zero". Missing rain is none under each."""
    swap_extremes: Value = None
    """True exchanges the least and greatest temperatures of a row where they are crossed."""
    precipitation: Series | None = None
    """Rain, and with `[snow]` also snowfall."""
    irrigation: Series | None = None
    """Other water, which comes evenly over its row."""
    potential_evaporation: Series | None = None
    """Demand on the surface, in a case without `[evapotranspiration]`."""
    potential_transpiration: Series | None = None
    """Demand on the roots, likewise."""
    potential_evapotranspiration: Series | None = None
    """Both together, for the method "given"."""
    temperature: Series | None = None
    """The air's mean over the row."""
    min_temperature: Series | None = None
    """Its least."""
    max_temperature: Series | None = None
    """Its greatest."""
    solar_radiation: Series | None = None
    """On level ground: a mean flux, or the row's total."""
    sunshine: Series | None = None
    """Hours of sun, in place of radiation."""
    wind_speed: Series | None = None
    """At `evapotranspiration.wind_height`."""
    vapour_pressure: Series | None = None
    """Of the air."""
    dew_point: Series | None = None
    """In its place."""
    vapour_pressure_deficit: Series | None = None
    """Likewise."""
    relative_humidity: Series | None = None
    """The row's mean, in place of any of those."""
    cover: Series | None = None
    """A cover that changes, in place of `evapotranspiration.cover`."""
    leaf_area_index: Series | None = None
    """Or a leaf area that does. `[canopy]` uses it too."""
    litter_cover: Series | None = None
    """In place of `litter.cover`."""


@attrs.frozen(kw_only=True, eq=False)
class Evapotranspiration:
    """How the weather of a whole run becomes a demand on the soil and on the plants."""

    method: str
    """One of "given", "hargreaves" and "fao-56"."""
    latitude: Value = None
    """Like "39.1 degree". This and the next three may come from the weather file."""
    longitude: Value = None
    """East is positive. It places daylight where times have a UTC offset."""
    elevation: Value = None
    """For "fao-56"."""
    wind_height: Value = None
    """Of the anemometer, for "fao-56"."""
    wind_speed: Value = None
    """A steady wind at 2 m, in place of a series."""
    crop_factor: Value = 1.0
    """Multiplies the reference rate."""
    cover: Value = None
    """The plants' share of the demand, which with `[season]` is its peak. Or give the next."""
    leaf_area_index: Value = None
    """The plants' share is 1 − exp(−`extinction` × this)."""
    extinction: Value = 0.5
    """The default is that of leaves at random angles."""
    daylight: Value = None
    """Whether a day's demand comes in its daylight. By default, only where it is computed for
    rows shorter than a day."""


@attrs.frozen(kw_only=True, eq=False)
class Season:
    """Leaves that come and go in a whole run. With an empty table they follow the weather."""

    leaf_area_index: Value = None
    """Twelve values from January on, in place of the weather's season and a steady cover."""
    dead_cover: Value = 1.0
    """The share of the leaves lost since the peak that still shades the soil."""
    evergreen: Value = 0.0
    """The share of the cover that stays green whatever the weather."""
    dormant_temperature: Value = "-2 degC"
    """Nights this cold stop growth."""
    growing_temperature: Value = "5 degC"
    """Nights this warm do not limit it."""
    dormant_day_length: Value = "10 h"
    """Days this short stop it."""
    growing_day_length: Value = "11 h"
    """Days this long do not limit it."""
    growing_wetness: Value = 0.2
    """Growth slows once recent rain is less than this share of the potential ET."""
    lag: Value = "30 day"
    """How slowly the leaves follow the weather, and how long rain counts as recent."""


@attrs.frozen(kw_only=True, eq=False)
class Storms:
    """How a day's rain becomes a storm. Finer forcing is used as it is."""

    duration: Value
    """1 min to 24 h. The next three keys vary it, and `gar storms` estimates all four."""
    typical_depth: Value = None
    """The day's rain that has this duration."""
    depth_exponent: Value = None
    """The duration goes as the day's rain to this power."""
    monthly_factor: Value = None
    """Twelve numbers, from January on, that multiply it."""
    start: Value = None
    """The date at which a host's clock starts. A whole run takes that of its weather."""


@attrs.frozen(kw_only=True, eq=False)
class Snow:
    """A degree-day snowpack. An empty table turns it on."""

    snow_temperature: Value = "1 degC"
    """Precipitation is snow at this temperature and below."""
    melt_temperature: Value = "0 degC"
    """Snow melts above this."""
    melt_factor: Value = "3 mm/day/K"
    """Melt for each degree above it."""
    initial: Value = "0 mm"
    """Water held as snow at the start."""


@attrs.frozen(kw_only=True, eq=False)
class Output:
    """The rows and columns of the results of `run`, `run_grid` and `gar run`."""

    interval: Value = None
    """A fixed time, by default the forcing's step, or calendar months or years, like "1 month".
    The first and last rows may be shorter."""
    depths: Value = None
    """Mean water content is written between each pair; by default, for the layers."""
    probes: Value = None
    """Depths at which the water content is written too, like ["5 cm", "50 cm"]."""
    variables: Value = None
    """The names of any further outputs, like ["pressure_head", "uptake"]."""


@attrs.frozen(kw_only=True, eq=False)
class Bmi:
    """What `SoilWaterBmi` needs besides the soil."""

    time_step: Value = "1 day"
    """The step of its `update`."""
    inputs: Value = None
    """The only inputs to list, like ["precipitation"], for a host that sets every one listed."""


@attrs.frozen(kw_only=True, eq=False)
class Case:
    """A whole case."""

    layers: Sequence[Layer]
    initial: Initial
    scheme: str = "gar"
    """A name from `gar schemes`."""
    columns: int = 1
    """With more, a parameter may be a list with one value per column."""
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
    """On a grid: a map that is 1 in the cells to run."""
    options: Value = None
    """By scheme name, a table of that scheme's options."""
    plants: Sequence[Plant] = ()
    canopy: Canopy | None = None
    litter: Litter | None = None
    irrigation: Irrigation | None = None
    season: Season | None = None
