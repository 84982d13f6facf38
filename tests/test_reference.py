"""`gar` and `richards` against converged Richards solutions, where they are at hand."""

import csv

import numpy as np
import pytest
from helpers import LOSSES, SHARED, needs_shared

from gar_component.cli.commands import main


def read(path):
    with path.open() as file:
        rows = list(csv.DictReader(file))
    return {key: np.array([row[key] for row in rows], float) for key in rows[0] if key != "time"}


@needs_shared
@pytest.mark.parametrize(
    ("scheme", "pattern", "mean_limits", "worst_limits"),
    [
        ("gar", "year-*", (0.0015, 0.005), (0.003, 0.01)),
        ("gar", "storms-*", (0.002, 0.009), (0.005, 0.016)),
        ("richards", "*", (0.0006, 0.003), (0.002, 0.01)),
    ],
)
def test_water_content_and_misplaced_rain(tmp_path, scheme, pattern, mean_limits, worst_limits):
    scores = []
    for case in (SHARED / "reference/cases").glob(f"{pattern}.toml"):
        assert main(["run", str(case), "--scheme", scheme, "--out", str(tmp_path / "out.csv")]) == 0
        got, want = read(tmp_path / "out.csv"), read(case.with_suffix(".csv"))
        errors = [got[key] - want[key] for key in want if key.startswith("theta")]
        gaps = np.array([(got[f"{name}_mm"] - want[f"{name}_mm"]).sum() for name in LOSSES])
        misplaced = (abs(gaps).sum() + abs(gaps.sum())) / 2 / want["precipitation_mm"].sum()
        scores.append((np.sqrt(np.mean(np.square(errors))), misplaced))
        assert abs(got["balance_error_mm"]).max() < 1e-6
    assert (np.mean(scores, axis=0) < mean_limits).all()
    assert (np.max(scores, axis=0) < worst_limits).all()
