"""A fit's picture: each measurement through time, beside the case as it was and as fitted."""

from pathlib import Path

from gar_component.cli.compare_plot import axis_label
from gar_component.readers.observations.totals import TOTALS
from gar_component.study.fitting import Fit
from gar_component.study.plot import label_dates

_MOST_PROBES = 12  # more would make the picture too tall to read


def draw_fit(path: Path, title: str, found: Fit, by: str | None) -> None:
    """The period that was fitted is shaded."""
    from matplotlib.figure import Figure  # here, so that runs without a plot do not wait for it

    readings, rmse = found.readings.tz_localize(None), found.scores["RMSE"]
    fluxes = [name for name in readings["measured"] if name in TOTALS]
    probes = [name for name in readings["measured"] if name not in TOTALS]
    probes = probes[:: -(-len(probes) // _MOST_PROBES) or 1] + fluxes
    fitted = readings.index[0], found.fitted_until.tz_localize(None)
    figure = Figure(figsize=(11, 1.0 + 1.7 * len(probes) + 0.8 * len(fluxes)), layout="constrained")
    panels = figure.subplots(len(probes), sharex=True, squeeze=False)[:, 0]
    for probe, axes in zip(probes, panels, strict=True):
        shown = readings.xs(probe, axis=1, level=1).dropna(how="all")
        # A line through a few visits would pass for the model's course between them.
        line, size = ("-", 1.5) if len(shown) > 100 else ("+", 6.0)
        axes.axvspan(*fitted, color="0.93", label="period fitted")
        axes.plot(shown["measured"], "k.", markersize=size, label="measured")
        axes.plot(shown["unfitted"], line, color="C0", lw=0.6, alpha=0.7, label="start")
        axes.plot(shown["fitted"], line, color="C3", lw=0.9, label="fitted")
        axes.set_ylabel(axis_label(probe, f" by {by}" if by else ""))
        scores = [
            f"{value:.{3 if value < 10 else 1}f} {period}"
            for (period, name), value in rmse.items()
            if name == probe
        ]
        axes.set_title(f"RMSE {', '.join(scores)}" if scores else "", loc="right", size=9, pad=2)
        axes.margins(x=0.005)
    label_dates(panels[-1])
    figure.suptitle(title, parse_math=False)
    handles = panels[-1].get_legend_handles_labels()
    figure.legend(
        *handles, loc="outside lower center", ncols=4, frameon=False, markerscale=6 / size
    )
    figure.savefig(path, dpi=100)
