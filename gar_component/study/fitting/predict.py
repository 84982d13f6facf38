"""What would be measured in each column of a case."""

import attrs
import numpy as np

from gar_component.config.sections import Case, Output
from gar_component.readers.case_weather import prepare_weather
from gar_component.readers.observations import Observations
from gar_component.readers.observations.totals import TOTALS, total_of
from gar_component.study.probes import probe_reader
from gar_component.study.run import Run
from gar_component.study.spin_up import MOST_YEARS
from gar_component.support.checks import require
from gar_component.weather.record import Record
from gar_interfaces import Array


def predict(
    case: Case, record: Record, seen: Observations, spin_up_years: int = MOST_YEARS
) -> Array:
    """(rows, names, columns). Within a row of the weather, θ is linear and fluxes are steady."""
    case = attrs.evolve(case, output=Output(depths=["0 mm", "1 mm"]))
    run, step = Run(case, prepare_weather(case, record)), record.step.total_seconds()
    base = run.simulation.site.edges[:, -1].min()
    wet = ~np.isin(seen.names, TOTALS)
    deepest, fluxes = seen.depths[wet].max(initial=0.0), np.array(seen.names)[~wet]
    remedy = f"keep it below the deepest probe, at {100.0 * deepest:g} cm"
    require(deepest <= base + 1e-9, "the soil's depth", f"{base:g} m", remedy)
    read = probe_reader(seen.depths[wet], base)
    run.spin_up(spin_up_years)
    series, totals = [read(run.simulation)[None]], [np.zeros((1, len(fluxes), case.columns))]
    periods = np.nan_to_num(seen.periods).clip(
        0.0, record.rows * step
    )  # a row without an end has no totals
    last = max(seen.opens.max() + seen.span, periods.max())
    for block in run.blocks(None, probes=read):
        series.append(block.others["probes"])
        if len(fluxes):
            results = dict(zip(run.fields.headings, block.table, strict=True))
            totals.append(np.stack([total_of(name, results) for name in fluxes], axis=1))
        if block.stop * step >= last:
            break
    predicted = np.empty((*seen.values.shape, case.columns))
    theta = np.concatenate(series).transpose(0, 2, 1)
    if seen.span:
        opened, closed = np.split(
            _at(theta, np.r_[seen.opens, seen.opens + seen.span] / step)[1], 2
        )
        predicted[:, wet] = (closed - opened) * (step / seen.span)
    else:
        predicted[:, wet] = _at(theta, seen.opens / step)[0]
    if len(fluxes):
        so_far = np.concatenate(totals).cumsum(axis=0)
        opened, closed = np.split(_at(so_far, periods.T.ravel() / step)[0], 2)
        predicted[:, ~wet] = closed - opened
    return seen.summed(predicted)


def _at(theta: Array, rows: Array) -> tuple[Array, Array]:
    """A series at times that are counted in `rows`, and its integral up to them."""
    row = np.clip(rows.astype(int), 0, len(theta) - 2)
    part = (rows - row)[:, None, None]
    value = theta[row] + part * (theta[row + 1] - theta[row])
    whole = np.cumsum(theta, axis=0)[row] - 0.5 * (theta[0] + theta[row])
    return value, whole + 0.5 * part * (theta[row] + value)
