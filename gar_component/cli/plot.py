"""A run's picture: rain and runoff, θ and the fronts by depth and time, and ET and drainage."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from pathlib import Path
from typing import Any

import numpy as np

from gar_component.engine.outputs import read_output
from gar_component.engine.simulation import Simulation
from gar_component.study.intervals import Intervals
from gar_component.study.run import Block, Run
from gar_component.weather.record import DAY
from gar_interfaces import Array

_BANDS, _PIXELS = 400, 1000  # of the picture of θ, down and across
_MOST_BARS = 800  # more would be thinner than a pixel
_FLUXES = (
    "precipitation",
    "irrigation",
    "runoff",
    "interception",
    "evaporation",
    "transpiration",
    "drainage",
)
_ROUNDING = 1e-9  # [m] by which a front at rest may seem to rise
_FRONT_COLOUR = "#c1121f"

_Track = list[tuple[int, float]]  # a front's rows and depths


class RunPlot:
    """Gathers the first column of a run, joining intervals where there are too many to draw."""

    def __init__(self, run: Run, title: str) -> None:
        self._run = run
        site = run.simulation.site
        self._title = f"{title} ({run.simulation.name}{', column 0' * (site.columns > 1)})"
        self._layer_edges = site.edges[0]
        self._edges = np.linspace(0.0, self._layer_edges[-1], _BANDS + 1)
        self._intervals = intervals = run.intervals
        self._per_bar = _intervals_per_bar(intervals)
        self._per_profile = math.ceil(len(intervals) / _PIXELS)
        self._bars = {name: np.zeros(math.ceil(len(intervals) / self._per_bar)) for name in _FLUXES}
        run.spin_up()  # the picture starts after it
        self._profiles = {0: self._profile()}
        self._fronts = [_front_depths(run.simulation)[:1]]

    def blocks(self) -> Iterator[Block]:
        """The run, with its fronts, and with a pause wherever a profile is to be drawn."""
        return self._run.blocks(self._per_profile, fronts=_front_depths)

    def add(self, block: Block) -> None:
        fields, bar = self._run.fields, np.arange(block.first, block.stop) // self._per_bar
        for name in self._bars.keys() & fields.fields.keys():
            np.add.at(self._bars[name], bar, block.table[fields.place(name), :, 0])
        self._fronts.append(block.others["fronts"][:, 0].copy())
        if block.stop % self._per_profile == 0 or block.stop == len(self._intervals):
            self._profiles[block.stop] = self._profile()

    def save(self, path: Path) -> None:
        # Imported here so that runs without a plot do not wait for it.
        from matplotlib import dates
        from matplotlib.figure import Figure

        time_axis: Any = dates
        times = time_axis.date2num(self._intervals.clock(self._intervals.bounds()))
        bar_edges = np.append(times[: -1 : self._per_bar], times[-1])
        figure = Figure(figsize=(10, 7.5))
        figure.subplots_adjust(left=0.1, right=0.89, top=0.95, bottom=0.06, hspace=0.1)
        supply, soil, air, base = figure.subplots(4, sharex=True, height_ratios=(1, 3.6, 1, 0.7))
        self._draw_supply(supply, bar_edges)
        self._draw_water_content(soil, times)
        self._draw_fronts(soil, times)
        self._draw_et(air, bar_edges)
        base.stairs(self._bars["drainage"], bar_edges, fill=True, color="#22306b", label="drainage")
        # Scaled to itself alone, a trace of drainage would fill its panel.
        base.update_datalim([(times[0], 0.02 * air.dataLim.ymax)])
        for axes in (supply, air, base):
            axes.set_ylabel(f"mm per\n{_bar_in_words(self._intervals, self._per_bar)}")
            axes.set_ymargin(0.3)  # room for the legend
            axes.legend(loc="upper left", ncols=3, frameon=False, borderaxespad=0.1)
        supply.set_title(self._title, loc="left", parse_math=False)
        base.set_xlim(times[[0, -1]])
        label_dates(base)
        figure.savefig(path, dpi=110)

    def _profile(self) -> Array:
        simulation = self._run.simulation
        edges = np.broadcast_to(self._edges, (simulation.site.columns, len(self._edges)))
        return np.array(simulation.scheme.mean_water_content(edges)[0])

    def _draw_supply(self, axes: Any, edges: Array) -> None:
        others = [name for name in ("snow", "irrigation") if name in self._run.fields.fields]
        supply = self._bars["precipitation"] + self._bars["irrigation"]
        axes.stairs(
            supply, edges, fill=True, color="#3b78b4", label=" and ".join(["rain", *others])
        )
        axes.stairs(self._bars["runoff"], edges, fill=True, color="#e0662b", label="runoff")

    def _draw_et(self, axes: Any, edges: Array) -> None:
        """Transpiration is stacked on evaporation, so that the top of the stack is ET."""
        soil = self._bars["evaporation"]
        both = soil + self._bars["transpiration"]
        axes.stairs(soil, edges, fill=True, color="#d9b36c", label="evaporation", zorder=1.5)
        axes.stairs(both, edges, fill=True, color="#7fb77e", label="transpiration")
        if "interception" in self._run.fields.fields:
            all_three = both + self._bars["interception"]
            axes.stairs(
                all_three, edges, fill=True, color="#9ecae1", label="interception", zorder=0
            )

    def _draw_water_content(self, axes: Any, times: Array) -> None:
        """Profiles are of instants, so the picture runs linearly from each to the next."""
        known, pixels = times[list(self._profiles)], np.linspace(times[0], times[-1], _PIXELS)
        picture = [
            np.interp(pixels, known, band) for band in np.array([*self._profiles.values()]).T
        ]
        extent = times[0], times[-1], 100 * self._edges[-1], 0.0
        image = axes.imshow(picture, cmap="YlGnBu", extent=extent, aspect="auto")
        for boundary in self._layer_edges[1:-1]:
            axes.axhline(100 * boundary, color="0.25", linewidth=0.6, linestyle="--")
        axes.set(ylabel="depth (cm)", ylim=extent[2:])
        beside = axes.inset_axes((1.015, 0.0, 0.02, 1.0))
        axes.figure.colorbar(image, cax=beside, label="water content θ (m³/m³)")

    def _draw_fronts(self, axes: Any, times: Array) -> None:
        """A line for each front, and a dot for one that was seen only once."""
        # Over more than a day, one front can end and another take its place unseen.
        seen = [
            [d for d in row if not math.isnan(d)] for row in np.concatenate(self._fronts).tolist()
        ]
        tracks = _follow_fronts(seen, joined=self._intervals.usual <= DAY)
        if not tracks:
            return
        gap = [(0, math.nan)]
        lines = [point for track in tracks if len(track) > 1 for point in track + gap]
        dots = [track[0] for track in tracks if len(track) == 1]
        width = 1.1 if len(tracks) < 200 else 0.4  # so that many fronts do not hide θ
        drawn = []
        for points, style in ((lines, "-"), (dots, ".")):
            if points:
                rows, depths = map(np.array, zip(*points, strict=True))
                drawn += axes.plot(
                    times[rows], 100 * depths, style, color=_FRONT_COLOUR, lw=width, ms=2 * width
                )
        axes.legend(
            drawn[:1], ["wetting front"], loc="lower left", framealpha=0.7, edgecolor="none"
        )


def _front_depths(simulation: Simulation) -> Array:
    depths = read_output(simulation, "front_depth")
    return np.broadcast_to(depths, (*simulation.fluxes.runoff.shape, depths.shape[-1]))


def _follow_fronts(seen: Sequence[list[float]], joined: bool) -> list[_Track]:
    """Each front through its life, from each row's depths, deepest first."""
    tracks: list[_Track] = []
    live: list[_Track] = []
    for row, depths in enumerate(seen):
        pairs = _pair(seen[row - 1] if row and joined else [], depths)
        live = [live[pairs[slot]] if slot in pairs else [] for slot in range(len(depths))]
        tracks += [track for track in live if not track]
        for track, depth in zip(live, depths, strict=True):
            track.append((row, depth))
    return tracks


def _pair(before: list[float], now: list[float]) -> dict[int, int]:
    """The slot that each front had before. One with none is new; one left over merged or faded.

    A slot is no identity, but fronts neither rise nor cross. Of the pairings that allow this,
    take the one with the most fronts, and then with the least travel.
    """
    for count in range(min(len(before), len(now)), 0, -1):
        allowed = []
        for new, old in product(*(combinations(range(len(d)), count) for d in (now, before))):
            travel = [now[i] - before[j] for i, j in zip(new, old, strict=True)]
            if min(travel) >= -_ROUNDING:
                allowed.append((sum(travel), new, old))
        if allowed:
            return dict(zip(*min(allowed)[1:], strict=True))
    return {}


def _intervals_per_bar(intervals: Intervals) -> int:
    """Bars of a long run are whole days, as parts of a day would beat against ET's daily cycle."""
    count = math.ceil(len(intervals) / _MOST_BARS)
    if count == 1 or intervals.length < 60 * DAY or DAY % intervals.usual:
        return count
    per_day = DAY // intervals.usual
    return per_day * math.ceil(count / per_day)


def label_dates(axes: Any) -> None:
    """Mark the horizontal axis with dates, as briefly as its span allows."""
    from matplotlib import dates

    time_axis: Any = dates
    locator = time_axis.AutoDateLocator()
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(time_axis.ConciseDateFormatter(locator))


def _bar_in_words(intervals: Intervals, count: int) -> str:
    if intervals.calendar_name:
        return f"{count} × " * (count > 1) + intervals.calendar_name
    seconds = count * intervals.usual.total_seconds()
    sizes = (("day", 86400), ("hour", 3600), ("minute", 60))
    unit, size = next((pair for pair in sizes if seconds % pair[1] == 0), ("second", 1))
    return unit if seconds == size else f"{seconds / size:g} {unit}s"
