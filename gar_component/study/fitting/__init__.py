"""`fit`: a case and measured water contents or fluxes in, a case that matches them out."""

import datetime
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from gar_component.config.load import CaseSource, load_case, path_of
from gar_component.config.sections import Case
from gar_component.config.site import build_site
from gar_component.readers.case_weather import prepare_weather, read_record
from gar_component.readers.frame import as_frame
from gar_component.readers.observations import Observations, read_observations
from gar_component.readers.observations.sheet import Choices, Extent
from gar_component.readers.observations.totals import TOTALS
from gar_component.readers.text.spelling import Spelling
from gar_component.study.fitting.layers import probed_layers, split_at_probes, written
from gar_component.study.fitting.misfit import residuals
from gar_component.study.fitting.parameters import (
    Bounds,
    Parameter,
    choose_parameters,
    with_candidates,
    with_values,
)
from gar_component.study.fitting.predict import predict
from gar_component.study.fitting.scores import score_table
from gar_component.study.fitting.search import MOST_STEPS, search
from gar_component.study.frame import frame_of, results_frame, with_weather
from gar_component.study.frost import without_frozen
from gar_component.study.run import Run
from gar_component.support.checks import located, require
from gar_component.support.values import read_elapsed
from gar_component.weather.record import Record
from gar_interfaces import Array

if TYPE_CHECKING:
    import pandas

_AT_BOUND = 0.005  # of the range
_SPIN_UP_YEARS = 30  # of a candidate, as a desert's subsoil may take centuries
_MOST_VALUES = 2**23  # of θ in one run, which bounds the memory


@attrs.frozen(kw_only=True, eq=False)
class Fit:
    """The result of `fit`."""

    case: Case
    """The fitted case, ready for `run` or `SoilWaterComponent.initialize`."""
    scores: Any
    """A DataFrame of `pairs`, `R`, `ubRMSE`, `RMSE`, `bias` and `RMSE_unfitted`. Its index is the
    period, "before" or "after" `until`, and the probe or flux, or "mean" for the mean of the
    probes. A fit to fluxes also has `bias_pct` and `NSE`."""
    results: Any
    """The DataFrame that `run` returns for the fitted case."""
    parameters: Any
    """A DataFrame with a row for each fitted key: its `start` and `fitted` values, its `low` and
    `high` bounds, and their `units`."""
    readings: Any
    """A DataFrame by time, with each probe and flux under "measured", "fitted" and "unfitted". A
    sum of fluxes is in the first row of it that was measured."""
    fitted_until: Any
    """The time of the last row that was fitted."""


def fit(
    case: CaseSource,
    probes: "pandas.DataFrame | str | Path",
    weather: "pandas.DataFrame | str | Path | None" = None,
    *,
    use: str | Sequence[str] = (),
    by: str | None = None,
    until: Any = None,
    vary: Bounds | None = None,
    fix: Sequence[str] = (),
    keep_layers: bool = False,
    instants: bool = False,
    stamp: str | None = None,
    seed: int = 0,
    progress: bool = True,
) -> Fit:
    """Adjust a case's soil and plants until it matches measured water contents or fluxes.

    A parameter that ends at one of its bounds gives a warning.

    Args:
        case: A case of one column, as for `run`.
        probes: A DataFrame or a file of times and measurements, with headings like `theta_5cm` for
            a depth, `theta_0_30cm` for a band, `et_mm`, `runoff_mm`, `drainage_mm` or `flow_mm`.
        weather: As for `run`.
        use: The measurements to fit, like `["probes", "runoff"]`, `"et"` or `"all"`. The default is
            the probes, or all the fluxes if there are no probes.
        by: Sum the fluxes by "day", "event", "month", "year" or "water-year" before comparing them.
            By default each row is compared.
        until: A date, like `"2017-01-01"`. Values before it are fitted, and the rest are only
            scored, as a test. By default all are fitted.
        vary: Further keys to fit, or other bounds for the usual ones, like `{"layers[0].ks": ("1
            cm/day", "50 cm/day")}`.
        fix: Keys to leave as the case has them, like `["layers.theta_s"]`. With `["*"]`, only the
            keys of `vary` are fitted.
        keep_layers: Keep the case's layers. By default, a layer with several probes is divided so
            that each probe has its own.
        instants: Take a date without a time as a reading at midnight, and not as that day's mean.
        stamp: Whether a row's time marks the "start" or the "end" of its fluxes. By default the
            times decide.
        seed: The seed of the search. The same seed gives the same result.
        progress: Show a progress bar, if there is a terminal.

    Returns:
        The fitted case, with its parameters, scores and results.

    Raises:
        InputError: The case, weather, probes or bounds cannot be used, or there is nothing to fit.
    """
    choices = Choices(
        [use] if isinstance(use, str) else use or (), by, stamp, instants, fitting=True
    )
    problem = Problem(case, weather, probes, Spelling(), choices)
    return problem.solve(until, vary or {}, fix, keep_layers, seed, progress)


class Problem:
    """A case of one column, with its weather and its measurements, all read and checked."""

    def __init__(
        self, case: CaseSource, weather: Any, probes: Any, spelling: Spelling, choices: Choices
    ) -> None:
        self._frame = frame_of(weather)
        with located(path_of(case)):
            self.case = with_weather(load_case(case), weather)
            require(
                self.case.columns == 1,
                "columns",
                self.case.columns,
                "give 1, as a fit takes a single column",
            )
            self.record = record = read_record(self.case, self._frame)
            run = Run(self.case, prepare_weather(self.case, record))
        self._site = run.simulation.site
        extent = Extent(run.weather, run.intervals.bounds() / 1e6, self._site.edges[0, -1])
        source = path_of(probes) or as_frame(probes, "probes")
        seen, self.reading = read_observations(source, spelling, extent, choices)
        self.seen = without_frozen(seen, self.case, self._frame)

    def solve(
        self, until: Any, vary: Bounds, fix: Sequence[str], keep_layers: bool, seed: int, bar: bool
    ) -> Fit:
        """The arguments are those of `fit`."""
        whole = isinstance(seed, int | np.integer) and seed >= 0
        require(whole, "seed", seed, "give a whole number that is not negative")
        seen, before = _divided(self.seen, until, self.record.start)
        known = attrs.evolve(seen, values=np.where(before, seen.values, np.nan))
        known = known.among(before.any(axis=1), ~np.isnan(known.values).all(axis=0))
        depths = known.depths[~np.isin(known.names, TOTALS)]
        case, parents = self.case, list(range(self._site.layers))
        if not keep_layers:
            case, parents = split_at_probes(case, self._site, depths)
        site = build_site(case)
        probed = probed_layers(site, depths)
        patterns = [fix] if isinstance(fix, str) else fix
        case, parameters = choose_parameters(
            case, site, known.names, probed, parents, vary, patterns
        )
        places = _best_places(case, parameters, self.record, known, seed, bar)
        values = [float(p.value(place)) for p, place in zip(parameters, places, strict=True)]
        _warn_of_bounds(parameters, places)
        case = _with_probes(with_values(case, parameters, values), seen)
        return self._report(case, parameters, values, seen, before)

    def _report(
        self,
        case: Case,
        parameters: list[Parameter],
        values: list[float],
        seen: Observations,
        before: Any,
    ) -> Fit:
        import pandas

        record, series = self.record, {"measured": seen.summed(seen.values)}
        series["fitted"] = predict(case, record, seen)[..., 0]
        series["unfitted"] = predict(self.case, record, seen)[..., 0]
        opens = seen.periods[:, 0] if set(seen.names) <= set(TOTALS) else seen.opens
        times = pandas.Timestamp(record.start) + pandas.to_timedelta(opens, "s")
        compared = ~np.isnan(series["fitted"]).all(axis=1)
        readings = {
            k: pandas.DataFrame(v, times.rename("time"), seen.names) for k, v in series.items()
        }
        rows = {
            p.name: {
                "start": p.start,
                "fitted": value,
                "low": p.low,
                "high": p.high,
                "units": p.units,
            }
            for p, value in zip(parameters, values, strict=True)
        }
        return Fit(
            case=case,
            scores=score_table(seen.names, before, **series),
            results=results_frame(case, Run(case, prepare_weather(case, record)), self._frame),
            parameters=pandas.DataFrame.from_dict(rows, "index").rename_axis("key"),
            readings=pandas.concat(readings, axis=1)[compared],
            fitted_until=times[compared & before.any(axis=1)][-1],
        )


def _divided(seen: Observations, until: Any, start: datetime.datetime) -> tuple[Observations, Any]:
    """The observations with no sum across `until`, and which (rows, names) are fitted."""
    if until is None:
        return seen, np.ones(seen.values.shape, bool)
    seconds = read_elapsed(until, start, "until")
    # A total that runs past `until` would let the test into the fit.
    ended = seen.periods[:, 1] <= seconds
    before = np.where(np.isin(seen.names, TOTALS), ended[:, None], seen.opens[:, None] < seconds)
    row, column = np.argwhere(~np.isnan(seen.values))[0]
    first = seen.periods[row, 1] if seen.names[column] in TOTALS else seen.opens[row]
    remedy = f"give a time after the probes' first value, at {start + datetime.timedelta(0, first)}"
    require((before & ~np.isnan(seen.values)).any(), "until", until, remedy)
    later = seen.periods[:, 1] > seconds
    return attrs.evolve(seen, sums=2 * seen.sums + later), before


def _best_places(
    case: Case,
    parameters: list[Parameter],
    record: Record,
    probes: Observations,
    seed: int,
    bar: bool,
) -> Array:
    from tqdm import tqdm  # here, as a host does without it

    most = max(_MOST_VALUES // (record.rows * len(probes.names)), 1)

    def misfit(places: Array) -> Array:
        parts = np.array_split(places, -(-len(places) // most))
        cases = (with_candidates(case, parameters, part) for part in parts)
        runs = (predict(candidates, record, probes, _SPIN_UP_YEARS) for candidates in cases)
        return np.vstack([residuals(predicted, probes) for predicted in runs])

    def stepped(error: float) -> None:
        steps.set_postfix_str(f"error {error:.4f}", refresh=False)
        steps.update()

    steps = tqdm(total=MOST_STEPS, unit=" steps", leave=False, disable=None if bar else True)
    with steps, warnings.catch_warnings(action="ignore"), located("within the bounds"):
        # First each end by itself, for a message that shows the one value at fault.
        for ends in ([p.low for p in parameters], [p.high for p in parameters]):
            candidate = with_values(case, parameters, ends)
            Run(candidate, prepare_weather(candidate, record))
        start = np.array([p.first_place() for p in parameters])
        return search(misfit, start, [p.threshold for p in parameters], seed, stepped)


def _warn_of_bounds(parameters: list[Parameter], places: Array) -> None:
    """A key that started at zero and stayed there, as θr often does, is no sign of trouble."""
    stuck = [
        f"{p.name} ({written(p.high if place > 0.5 else p.low, p.units)})"
        for p, place in zip(parameters, places, strict=True)
        if min(place, 1.0 - place) < _AT_BOUND and not (place < 0.5 and p.start == p.low == 0.0)
    ]
    if stuck:
        warnings.warn(
            f"the fit ended at a bound of {', '.join(stuck)}. Widen it, or check the data and "
            "what the case leaves out, such as a water table.",
            stacklevel=4,
        )


def _with_probes(case: Case, probes: Observations) -> Case:
    """Its output has the probes' depths too, unless it has depths of its own."""
    own = case.output.probes
    if own is not None and not (isinstance(own, list | tuple) and not own):
        return case
    depths = np.unique([top for top, bottom in probes.depths if top == bottom])
    listed = [f"{100.0 * depth:.8g} cm" for depth in depths]
    return attrs.evolve(case, output=attrs.evolve(case.output, probes=listed or own))
