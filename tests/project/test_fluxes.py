"""The scores of ET and yield, on made-up sites whose answers are known."""

import numpy as np
import pandas as pd
import pytest

from validation.fluxes.left_out import choose
from validation.fluxes.scores import means, score
from validation.fluxes.sites import read_sites

DAYS = pd.date_range("2000-10-01", "2003-09-30", name="date")
RANDOM = np.random.default_rng(0)
RAIN = RANDOM.exponential(12.0, len(DAYS)) * (RANDOM.random(len(DAYS)) < 0.15)
WEATHER = pd.DataFrame({"rain (mm)": RAIN, "tmin (degC)": 10.0, "tmax (degC)": 24.0}, DAYS)
SITES = (
    "name,latitude,elevation_m,land_cover,sand_pct,clay_pct,baseflow_index\na,35,0,MF,30,30,0.75"
)


def folder_of(root, et, flow):
    for kind, measured in (("towers", {"et_mm": et}), ("basins", {"flow_mm": flow})):
        (root / kind).mkdir(exist_ok=True)
        (root / kind / "sites.csv").write_text(SITES)
        WEATHER.to_csv(root / kind / "a.weather.csv.gz")
        pd.DataFrame(measured, DAYS).to_csv(root / kind / "a.measured.csv.gz")
    return read_sites(root)


@pytest.mark.parametrize(("ratio", "unexplained"), [(1.2, 0.0), (2.7, 0.5), (0.5, 1.0)])
def test_measurements_in_proportion_to_the_run(tmp_path, ratio, unexplained):
    results = folder_of(tmp_path, 0.0, 0.0)[0].run()
    et = (results.evaporation_mm + results.transpiration_mm + results.interception_mm).iloc[40:]
    lost = results.runoff_mm + results.drainage_mm
    scores = score((site, results) for site in folder_of(tmp_path, et / ratio, lost / 10))

    tower, basin = means(scores, "towers"), means(scores, "basins")
    assert tower[["R", "R_anomaly", "ratio"]].tolist() == pytest.approx([1, 1, ratio])
    assert tower["RMSE"] == pytest.approx(unexplained * np.sqrt(np.mean(et**2)), abs=1e-9)
    runoff, river = (100 * mm.sum() / RAIN.sum() for mm in (results.runoff_mm, lost / 10))
    assert basin[["error", "bias", "R"]].tolist() == pytest.approx([9 * river, 9 * river, 1])
    assert basin["quick_error"] == pytest.approx(abs(runoff - river / 4))
    assert basin["dry_quick"] == pytest.approx(runoff / (river / 4))


def test_a_site_has_no_say_in_the_choice_of_its_own_constants():
    index = pd.MultiIndex.from_product([["towers"], ["a", "b"]])
    tried = [pd.DataFrame({"R": 0.8, "RMSE": errors}, index) for errors in ([0.1, 0.9], [0.8, 0.7])]
    assert choose(tried).tolist() == [1, 0]
