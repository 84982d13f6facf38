"""The benchmark of the columns with the largest errors."""

import numpy as np
from pytest import approx

from benchmarks import error_tail


def test_errors_leave_out_rock_and_count_storage():
    reference = {"theta": np.array([[[0.2, np.nan]]] * 2), "losses": np.zeros((4, 1))}
    result = {
        "theta": np.array([[[0.21, np.nan]], [[0.13, np.nan]]]),
        "losses": np.array([[0.03], [-0.01], [0.0], [0.0]]),  # so 0.02 m less is stored
        "rain": np.array([0.5]),
    }
    assert error_tail.errors(result, reference)[:, 0] == approx([0.05, 0.06])
    reference["losses"] = np.array([[0.0], [0.4], [0.6], [-0.9]])  # most of it rose from a table
    result["losses"] += reference["losses"]
    assert error_tail.errors(result, reference, dry=True)[1, 0] == approx(0.03)


def test_the_report_names_the_worst_column_first():
    found = np.zeros((2, 500))
    found[:, 253] = 0.5
    text = error_tail.report(found)
    assert "| θ RMSE | 0.0000 | 0.0010 | 0.0000 | 0.0000 | 0.5000 |" in text
    assert "Misplaced, worst at (seed, column): (1, 3) 50.00%" in text


def test_a_cached_reference_is_the_one_compared(tmp_path):
    first = error_tail.compare("extreme", 1, 3, tmp_path, hours=480)
    assert (first > 0).all() and (first < 0.1).all()
    (path,) = tmp_path.iterdir()
    batch = error_tail.draw_extreme(1, error_tail.BATCH).columns(np.arange(3))
    np.savez(path, **error_tail.run_batch(batch, "gar", 480))
    assert not error_tail.compare("extreme", 1, 3, tmp_path, hours=480).any()
