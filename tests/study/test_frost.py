"""Readings of frozen soil are left out of fits and scores."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import case

from gar_component import fit, save_case
from gar_component.cli.commands import main

pytestmark = pytest.mark.usefixtures("folder")
DAYS = pd.date_range("2021-01-01", periods=60, name="date")
COLD = (np.arange(60) >= 20) & (np.arange(60) < 40)
WEATHER = pd.DataFrame({"rain_mm": 1.0, "pet_mm": 1.0, "temp_C": np.where(COLD, -8, 12)}, DAYS)
# The case needs no temperature, and the deep probe never freezes.
CASE = case() | {"evapotranspiration": {"method": "given", "cover": 0.5}}
PROBES = pd.DataFrame({"theta_5cm": np.where(COLD, 0.07, 0.25), "theta_50cm": 0.25}, DAYS)
HELD = {"fix": ["*"], "vary": {"evapotranspiration.cover": (0.4, 0.6)}}


def test_only_readings_that_fell_in_a_frost_are_dropped():
    with pytest.warns(UserWarning, match="20 of theta_5cm, between 2021-01-21 and 2021-02-09"):
        fitted = fit(CASE, PROBES, WEATHER, **HELD)
    assert fitted.scores["pairs"].tolist() == [40, 60, 100]


@pytest.mark.parametrize("weather", [WEATHER.assign(temp_C=12), WEATHER.drop(columns="temp_C")])
def test_without_frost_dry_soil_is_fitted(weather):
    assert fit(CASE, PROBES, weather, **HELD).scores["pairs"].tolist() == [60, 60, 120]


def test_probes_with_no_mild_day_are_questioned():
    with pytest.warns(UserWarning, match="was read only in frost"):
        fit(CASE, PROBES[COLD], WEATHER, **HELD)


@pytest.mark.filterwarnings("always::UserWarning")
def test_compare_drops_them_too(capsys):
    WEATHER.to_csv("weather.csv")
    PROBES.to_csv("probes.csv")
    save_case(CASE | {"forcing": {"file": "weather.csv"}}, Path("case.toml"))
    assert main(["compare", "case.toml", "--schemes", "gar", "--against", "probes.csv"]) == 0
    assert "20 of theta_5cm" in capsys.readouterr().err
