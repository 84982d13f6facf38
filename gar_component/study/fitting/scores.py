"""A fit's scores, by period and probe."""

from typing import Any

import numpy as np

from gar_interfaces import Array


def score_table(
    names: list[str], before: Any, measured: Array, fitted: Array, unfitted: Array
) -> Any:
    """A DataFrame from (rows, probes) arrays. A probe without values in a period has no row."""
    import pandas

    tables = {}
    for period, rows in (("before", before), ("after", ~before)):
        pairs = ~np.isnan(measured) & rows[:, None]
        scores = {
            name: _scores(*(values[pairs[:, i], i] for values in (measured, fitted, unfitted)))
            for i, name in enumerate(names)
            if pairs[:, i].any()
        }
        if scores:
            tables[period] = table = pandas.DataFrame.from_dict(scores, "index")
            table.loc["mean"] = table.mean().to_dict() | {"pairs": pairs.sum()}
    return pandas.concat(tables, names=["period", "probe"]).astype({"pairs": int})


def _scores(measured: Array, fitted: Array, unfitted: Array) -> dict[str, float]:
    error, varies = fitted - measured, min(np.ptp(measured), np.ptp(fitted)) > 1e-9
    return {
        "pairs": len(error),
        "R": np.corrcoef(fitted, measured)[0, 1] if varies else np.nan,
        "ubRMSE": error.std(),
        "RMSE": np.sqrt(np.mean(error**2)),
        "bias": error.mean(),
        "RMSE_unfitted": np.sqrt(np.mean((unfitted - measured) ** 2)),
    }
