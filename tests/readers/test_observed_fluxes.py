"""Measured fluxes: their headings, units and periods, and their sums."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import case
from pytest import approx

from gar_component import InputError
from gar_component.config.load import load_case
from gar_component.readers.case_weather import read_weather
from gar_component.readers.observations import read_observations
from gar_component.readers.observations.sheet import Choices, Extent
from gar_component.readers.text.spelling import Spelling
from gar_component.study.frame import with_weather

pytestmark = [
    pytest.mark.usefixtures("folder"),
    pytest.mark.filterwarnings("ignore:the yield is compared row by row"),
]
DAYS = pd.date_range("2020-01-01", "2022-12-31", name="date")
RAIN = pd.DataFrame({"rain_mm": 0.0, "potential_evaporation_mm": 1.0}, DAYS)
RAIN.iloc[[2, 3, 5, 7], 0] = 20.0, 5.0, 0.4, 1.0
RUN = Extent(
    read_weather(with_weather(load_case(case()), RAIN), RAIN), 86400.0 * np.arange(1097), 1.0
)


def read(table, **choices):
    """Of a text, whose rows end in "|", or of a DataFrame."""
    if isinstance(table, str):
        Path("seen.csv").write_text(table.replace("|", "\n"), "utf-8")
        table = Path("seen.csv")
    return read_observations(table, Spelling(), RUN, Choices(**choices))[0]


@pytest.mark.parametrize(
    ("heading", "name", "factor"),
    [
        ("et_mm", "et_mm", 1),
        ("ET (mm/day)", "et_mm", 1),
        ("AET [mm d-1]", "et_mm", 1),
        ("Evapotranspiration (kg m-2 s-1)", "et_mm", 86400),
        ("Surface runoff (in)", "runoff_mm", 25.4),
        ("runoff_mm_h", "runoff_mm", 24),
        ("recharge_cm", "drainage_mm", 10),
        ("Drainage (mm/yr)", "drainage_mm", 1 / 365.25),
        ("flow_mm", "yield_mm", 1),
        ("streamflow (mm)", "yield_mm", 1),
        ("yield|,cm", "yield_mm", 10),
    ],
)
def test_headings_and_units(heading, name, factor):
    seen = read(f"date,{heading}|2020-01-01,2|2020-01-02,|2020-01-03,0.5")
    assert seen.names == [name]
    assert seen.values[:, 0] == approx([2 * factor, np.nan, 0.5 * factor], nan_ok=True)


@pytest.mark.parametrize(
    ("text", "days", "values"),
    [
        ("year,flow (mm/yr)|2020,7|2022,8", [0, 366, 731, 1096], [7, 8]),
        ("Water year,flow_mm|2021.0,7|2022.0,8", [274, 639, 639, 1004], [7, 8]),
        ("date,et (mm/day)|2020-01-01,1|2020-02-01,2", [0, 31, 31, 60], [31, 58]),
        ("date,et (mm/month)|2020-01-01,1|2020-02-01,2", [0, 31, 31, 60], [1, 2]),
        ("start,end,q_mm|2020-01-08,2020-01-08,1|2020-01-03,2020-01-04,6", [2, 4, 7, 8], [6, 1]),
        ("from,to,q_mm|2020-01-01,2020-01-07,1|2020-01-07,2020-01-15,6", [0, 6, 6, 14], [1, 6]),
        (
            "start,end,q (mm/h)|2020-01-03 14:00,2020-01-03 16:00,3"
            "|2020-01-08 23:00,2020-01-09 01:00,1",
            [2, 3, 7, 9],
            [6, 2],
        ),
    ],
)
@pytest.mark.parametrize("framed", [False, True])
def test_rows_of_events_months_and_years(text, days, values, framed):
    seen = read(pd.read_csv(io.StringIO(text.replace("|", "\n"))) if framed else text)
    assert (seen.periods.ravel() / 86400).tolist() == days
    assert seen.values[:, 0] == approx(values)


def test_years_may_have_a_row_of_units():
    assert read("wy,flow|,cm|2021,7|2022,8").values.ravel() == approx([70, 80])


def test_the_stamp_says_whether_an_end_is_the_day_after():
    text = "start,end,runoff_mm|2020-01-03,2020-01-05,6|2020-01-08,2020-01-09,1"
    assert (read(text, stamp="end").periods.ravel() / 86400).tolist() == [2, 4, 7, 8]


@pytest.mark.parametrize(
    ("by", "sums"),
    [
        ("event", [2, 4, 1088]),
        ("year", [364, 365, 365]),
        ("water-year", [272, 365, 365, 92]),
    ],
)
def test_sums_leave_out_what_was_not_measured(by, sums):
    days = pd.DataFrame({"et_mm": 1.0}, DAYS)
    days.iloc[[4, 9]] = np.nan
    seen = read(days, by=by)
    modelled = seen.summed(np.ones((1096, 1)))
    assert modelled[~np.isnan(modelled)].tolist() == sums


def test_a_frame_that_begins_late_is_dated_as_the_weather_is():
    seen = read(pd.DataFrame({"et_mm": 1.0}, DAYS[5:9].rename(None)))
    assert seen.periods[0].tolist() == [5 * 86400, 6 * 86400]


def test_beside_probes_a_fit_takes_the_fluxes_that_it_is_told_to():
    text = "date,theta_5cm,runoff_mm,ET|2020-01-01,0.2,1,3|2020-01-02,0.3,0,2"
    with pytest.warns(UserWarning, match='runoff_mm: give use="all".*ET: give its unit'):
        assert read(text, fitting=True).names == ["theta_5cm"]
    with pytest.warns(UserWarning, match="not compared: ET: give its unit"):
        assert read(text).names == ["theta_5cm", "runoff_mm"]
    assert read(text, fitting=True, use=["runoff", "probes"]).names == ["theta_5cm", "runoff_mm"]


def test_probes_are_still_compared_beside_et_of_unknown_periods():
    with pytest.warns(UserWarning, match="only theta_5cm can be compared.*a start and an end"):
        seen = read("time,theta_5cm,et_mm|2020-01-01 09:10,0.2,1|2020-01-04 15:00,0.3,2")
    assert seen.values.tolist() == [[0.2], [0.3]]


def test_daily_yield_is_warned_of():
    with pytest.warns(UserWarning, match='give by="water-year"'):
        read("date,flow_mm|2020-01-01,1|2020-01-02,2")


@pytest.mark.parametrize(
    ("text", "choices", "words"),
    [
        ("date,recharge|2020-01-01,1", {}, 'is "recharge"; give its unit'),
        ("date,flow (m3/s)|2020-01-01,1", {}, "divide a volume by its area"),
        ("date,et_mm,runoff|2020-01-01,1,2", {"fitting": True}, 'is "runoff"; give its unit'),
        ("date,noah_et_mm|2020-01-01,1", {}, "no column can be compared"),
        ("date,flow_mm,q_mm|2020-01-01,1,1", {}, "each name once"),
        ("date,flow_mm|2020-01-01,-1|2020-01-02,1", {}, 'flow_mm on line 2 is "-1"'),
        ("date,et_mm|2020-01-01,1", {"use": ["runoff"]}, 'to use is "runoff"; .*et_mm'),
        ("date,et_mm|2020-01-01,1|2020-01-02,1", {"by": "yaer"}, 'did you mean "year"'),
        ("date,theta_5cm|2020-01-01,0.2", {"by": "year"}, "only fluxes are summed"),
        ("start,end,q_mm|2020-01-05,2020-01-02,1", {}, 'end on line 2 is "2020-01-02'),
        ("start,end,q_mm|2020-01-01,2020-01-02,1|2020-01-05,,1", {}, "give that row an end"),
        ("start,end,q_mm|2020-01-01,2020-01-06,1|2020-01-05,2020-01-09,1", {}, "join the two"),
        ("start,end,q_mm|2020-01-01,2020-01-02T00:00Z,1", {}, "on every start and end"),
    ],
)
def test_bad_fluxes(text, choices, words):
    with pytest.raises(InputError, match=words):
        read(text, **choices)
