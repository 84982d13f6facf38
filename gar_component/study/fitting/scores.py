"""A fit's scores, by period and measurement."""

from typing import Any

import numpy as np

from gar_component.readers.observations.totals import TOTALS
from gar_component.study.skill import skill
from gar_interfaces import Array


def score_table(
    names: list[str], before: Any, measured: Array, fitted: Array, unfitted: Array
) -> Any:
    """A DataFrame from (rows, names) arrays. A column without values in a period has no row."""
    import pandas

    tables = {}
    for period, rows in (("before", before), ("after", ~before)):
        pairs = ~np.isnan(measured) & rows
        scores = {
            name: _scores(*(values[pairs[:, i], i] for values in (measured, fitted, unfitted)))
            for i, name in enumerate(names)
            if pairs[:, i].any()
        }
        fluxes = {name: scores.pop(name) for name in names if name in TOTALS and name in scores}
        if scores:
            probes = pandas.DataFrame.from_dict(scores, "index")
            scores["mean"] = probes.mean().to_dict() | {"pairs": probes["pairs"].sum()}
        if scores or fluxes:
            tables[period] = pandas.DataFrame.from_dict(scores | fluxes, "index")
    table = pandas.concat(tables, names=["period", "probe"]).astype({"pairs": int})
    return table.drop(columns=["NSE", "bias_pct"] if set(TOTALS).isdisjoint(names) else [])


def _scores(measured: Array, fitted: Array, unfitted: Array) -> dict[str, float]:
    error, varies = fitted - measured, min(np.ptp(measured), np.ptp(fitted)) > 1e-9
    found = skill(fitted, measured)
    return {
        "pairs": len(error),
        "R": np.corrcoef(fitted, measured)[0, 1] if varies else np.nan,
        "ubRMSE": error.std(),
        "RMSE": found.rmse,
        "bias": error.mean(),
        "bias_pct": 100.0 * found.relative_error,
        "NSE": found.nash_sutcliffe,
        "RMSE_unfitted": np.sqrt(np.mean((unfitted - measured) ** 2)),
    }
