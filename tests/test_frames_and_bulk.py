"""DataFrames, and plain files read in bulk, follow the rules of the careful reader."""

import numpy as np
import pandas as pd
import pytest
from helpers import case

from gar_component import InputError, run
from gar_component.config import Forcing
from gar_component.readers.text import layout
from gar_component.readers.weather_table import WeatherFile

SITE = case(evapotranspiration={"method": "given", "cover": 0.5})
RAIN = [0.0, 4.5, 12.0, 0.0, 1.0]


def frame(first="2021-03-26", freq="D", zone=None):
    times = pd.date_range(first, periods=5, freq=freq, tz=zone)
    return pd.DataFrame({"rain_mm": RAIN, "pet_mm": 0.25}, times)


def in_parts(w):
    return w.assign(year=w.index.year, doy=w.index.dayofyear).reset_index(drop=True)


@pytest.mark.parametrize(
    "change",
    [
        lambda w: w.reset_index(names="Date"),
        lambda w: w.reset_index(),
        lambda w: w.rename_axis("when"),
        lambda w: w.assign(time=w.index),
        lambda w: w.set_axis(w.index.date),
        lambda w: w.set_axis(w.index.strftime("%d/%m/%Y")),
        lambda w: w.set_axis(w.index.as_unit("s")),
        lambda w: w.to_period(),
        lambda w: w[::-1],
        lambda w: w.astype(str),
        lambda w: w.astype("float32"),
        lambda w: w.convert_dtypes(),
        lambda w: w.assign(station="A", ok=True).set_index("station", append=True),
        lambda w: w.set_axis(pd.MultiIndex.from_tuples([("rain", "mm"), ("pet", "mm")]), axis=1),
        lambda w: w.assign(**{"Rain (in)": w.pop("rain_mm") / 25.4}),
        in_parts,
    ],
)
def test_a_frame_is_read_however_it_holds_its_times_and_numbers(change):
    pd.testing.assert_frame_equal(run(SITE, change(frame())), run(SITE, frame()))


@pytest.mark.parametrize(
    "weather",
    [
        frame(zone="Europe/Berlin"),
        frame(zone="UTC").tz_convert("Europe/Berlin"),
        frame("2021-03-28", "h", "Europe/Berlin"),
        frame("2021-10-31", "h", "Europe/Berlin"),
        frame("2021-01-01 00:30", "10min", "Asia/Kolkata"),
    ],
)
def test_results_keep_the_frames_zone_through_a_change_of_the_clock(weather):
    results = run(SITE, weather)
    assert results.index.equals(weather.index)
    assert results["precipitation_mm"].tolist() == pytest.approx(RAIN)


def test_a_local_clock_with_no_offsets_is_given_back():
    weather = frame("2021-10-31", "h", "Europe/Berlin").tz_localize(None)
    results = run(SITE | {"forcing": {"time_zone": "Europe/Berlin"}}, weather)
    assert results.index.equals(weather.index)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda w: w.replace(4.5, np.nan), "precipitation is missing in 1 row: 2021-03-27"),
        (lambda w: w.replace(4.5, -999), "precipitation is missing in 1 row: 2021-03-27"),
        (lambda w: w.drop(w.index[1]), "precipitation is missing in 1 row: 2021-03-27"),
        (lambda w: w.replace(4.5, -1), 'weather: rain_mm on row 1 is "-1"'),
        (lambda w: w.replace(4.5, np.inf), 'rain_mm on row 1 is "inf"'),
        (lambda w: w.astype(object).replace(4.5, "wet"), 'rain_mm on row 1 is "wet"'),
        (lambda w: w.rename(columns={"rain_mm": "rain"}), 'not state the units of "rain"'),
        (lambda w: pd.concat([w, w]), "row 5.*backward or repeated"),
        (lambda w: w.set_axis(w.index.where(w["rain_mm"] < 9)), "time on row 2"),
        (lambda w: w.reset_index(drop=True), "no column of times"),
        (lambda w: w[:0], "number of rows is 0"),
    ],
)
def test_a_bad_frame_gets_a_files_error(change, words):
    with pytest.raises(InputError, match=words):
        run(SITE, change(frame()))


def test_gaps_are_filled_on_request_and_the_frame_is_left_alone():
    weather = frame().replace(4.5, -999)
    with pytest.warns(UserWarning, match="filled"):
        results = run(SITE | {"forcing": {"fill": "zero"}}, weather)
    assert results["precipitation_mm"].iloc[1] == 0
    assert weather["rain_mm"].iloc[1] == -999


PLAIN = "id,time,rain_mm\n" + "".join(f"A,2021-01-01 0{i}:00,{i}.5\n" for i in range(6))


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("old", "new", "in_bulk"),
    [
        ("", "", True),
        (",", ";", True),
        (" 0", "T0", True),
        (":00,", ":00+05:30,", True),
        (":00,", ":00:00Z,", True),
        ("A,", '"A, B",', True),
        ("A,", "AĀ,", True),
        *(
            (",3.5", f",{cell}", True)
            for cell in ("", "NA", "T", "-999", "inf", "x", '"3,5"', "-3")
        ),
        ("03:00", "02:00", True),
        ("03:00", "03:00+01:00", False),
        ("03:00", "3:00", False),
        ("05:00", "24:00", False),
        ("01-01 03", "02-30 03", False),
        (",3.5", ",3.5,1", False),
        (",3.5", "", False),
        (",3.5\n", ",3.5\n\n", False),
        ("A,2021-01-01 03", "#A,2021-01-01 03", False),
        ("3.5\n", "3.5\nid,time,rain_mm\n", False),
        ("5.5\n", "5.5\nA,total,18\n", False),
    ],
)
def test_the_bulk_reader_agrees_with_the_careful_one(old, new, in_bulk, tmp_path, monkeypatch):
    def read(split):
        monkeypatch.setattr(layout, "split_columns", split)
        try:
            record = WeatherFile(Forcing(file=tmp_path / "w.csv")).read(["precipitation"])
        except InputError as error:
            return str(error)
        return str(record.start), record.step, record.values

    def watched(*arguments, split=layout.split_columns):
        found.append(split(*arguments))
        return found[-1]

    found = []
    (tmp_path / "w.csv").write_text(PLAIN.replace(old, new), "utf-8")
    np.testing.assert_equal(read(watched), read(lambda *_: None))
    assert (found[0] is not None) == in_bulk
