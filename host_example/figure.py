"""Rain, the depth that it reached, the nitrate that it carried, and cover through the years."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from gar_interfaces import Array
from host_example.host import LAYERS_CM
from host_example.plants import GRASS_ROOTS_CM, KINDS
from host_example.weather import DROUGHT


def draw(years: Sequence[dict[str, Array]], path: Path) -> None:
    """Lines and bars are means over the plots. Bands and whiskers hold the middle 80% of them."""
    figure = Figure(figsize=(9, 9), layout="constrained")
    rain, depth, nitrate, cover = figure.subplots(4, sharex=True, height_ratios=[1, 1.5, 1.5, 1.5])
    each = {name: np.array([year[name] for year in years]) for name in years[0]}
    numbers, edges = np.arange(len(years)) + 1, np.r_[0.0, LAYERS_CM.cumsum()]
    for name, colour in (("rain", "tab:blue"), ("drainage", "navy")):
        rain.bar(numbers, each[name].mean(axis=1), color=colour, label=name)
    rain.set(ylabel="Water (mm a year)", ymargin=0.3)

    for x, wetted in enumerate(100 * each["wetted"], 1):
        if len(known := wetted[~np.isnan(wetted)]):  # without a front it is unknown, and not 0
            depth.bar(x, known.mean(), color="lightskyblue")
            depth.vlines(x, *np.percentile(known, [10, 90]), color="0.25", linewidth=1)
    if np.isnan(each["wetted"]).all():
        depth.text(0.5, 0.85, "No wetting fronts", ha="center", transform=depth.transAxes)
    depth.axhline(GRASS_ROOTS_CM, color="tab:green", linestyle="--", label="end of grass roots")
    depth.set(ylabel="Deepest front of\nthe year's rain (cm)", ylim=(1.17 * edges[-1], 0))

    density = 100 * each["nitrate"].mean(axis=1)[:, :-1] / LAYERS_CM
    mesh = nitrate.pcolormesh(np.r_[0, numbers] + 0.5, edges, density.T, cmap="Purples", vmin=0)
    figure.colorbar(mesh, label="% of the pulse in each cm")
    nitrate.set(ylabel="Nitrate at the year's\nend, by depth (cm)", ylim=(edges[-1], 0))

    for kind, colour, shares in zip(
        KINDS, ("tab:green", "tab:brown"), 100 * each["cover"].T, strict=True
    ):
        cover.plot(numbers, shares.mean(axis=0), color=colour, label=kind)
        low, high = np.percentile(shares, [10, 90], axis=0)
        cover.fill_between(numbers, low, high, color=colour, alpha=0.2, linewidth=0)
    cover.set(xlabel="Year", ylabel="Cover (%)", ylim=(0, None))
    for axes, place in ((rain, "upper right"), (depth, "lower left"), (cover, "lower left")):
        if len(years) > DROUGHT.start:
            span, label = (DROUGHT.start + 0.5, DROUGHT.stop + 0.5), "drought" * (axes is cover)
            axes.axvspan(*span, color="0.9", zorder=0, label=label)
        axes.legend(frameon=False, ncols=3, loc=place, borderaxespad=0.1)
    figure.savefig(path, dpi=100)
