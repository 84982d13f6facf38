"""What the probes would read in each column of a case."""

import attrs
import numpy as np

from gar_component.config.sections import Case, Output
from gar_component.readers.case_weather import prepare_weather
from gar_component.readers.observations import Observations
from gar_component.study.probes import probe_reader
from gar_component.study.run import Run
from gar_component.study.spin_up import MOST_YEARS
from gar_component.support.checks import require
from gar_component.weather.record import Record
from gar_interfaces import Array


def predict(
    case: Case, record: Record, probes: Observations, spin_up_years: int = MOST_YEARS
) -> Array:
    """(rows, probes, columns). θ is taken as linear in time within each row of the weather."""
    case = attrs.evolve(case, output=Output(depths=["0 mm", "1 mm"]))
    run, step = Run(case, prepare_weather(case, record)), record.step.total_seconds()
    base = run.simulation.site.edges[:, -1].min()
    remedy = f"keep it below the deepest probe, at {100.0 * probes.depths.max():g} cm"
    require(probes.depths.max() <= base + 1e-9, "the soil's depth", f"{base:g} m", remedy)
    read = probe_reader(probes.depths, base)
    run.spin_up(spin_up_years)
    series, last = [read(run.simulation)[None]], probes.opens.max() + probes.span
    for block in run.blocks(None, probes=read):
        series.append(block.others["probes"])
        if block.stop * step >= last:
            break
    theta = np.concatenate(series).transpose(0, 2, 1)
    if not probes.span:
        return _at(theta, probes.opens / step)[0]
    ends = np.r_[probes.opens, probes.opens + probes.span]
    opened, closed = np.split(_at(theta, ends / step)[1], 2)
    return (closed - opened) * (step / probes.span)


def _at(theta: Array, rows: Array) -> tuple[Array, Array]:
    """θ at times that are counted in `rows`, and its integral up to them."""
    row = np.minimum(rows.astype(int), len(theta) - 2)
    part = (rows - row)[:, None, None]
    value = theta[row] + part * (theta[row + 1] - theta[row])
    whole = np.cumsum(theta, axis=0)[row] - 0.5 * (theta[0] + theta[row])
    return value, whole + 0.5 * part * (theta[row] + value)
