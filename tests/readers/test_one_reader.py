"""Weather and probes share a reader: loggers' and networks' files, headings, and rows' order."""

import datetime
import warnings
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

from gar_component import InputError
from gar_component.config import Forcing
from gar_component.readers.observations import read_observations
from gar_component.readers.observations.sheet import Choices, Extent
from gar_component.readers.series import as_written, recognise
from gar_component.readers.text.spelling import Spelling
from gar_component.readers.weather_table import WeatherFile
from gar_component.weather.record import DAY, Weather

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("ignore:.*compared")]
ISMN = "NET_NET_Plot_{}_0.000000_0.050000_Probe_20210601_20210602.stm"
SITE = "NET NET Plot 45.00000 5.00000 200.00 0.00 0.05"


def written(text, name="table.csv"):
    Path(name).write_text(text.replace("|", "\n"), "utf-8")
    return Path(name)


def weather(source):
    framed = isinstance(source, pd.DataFrame)
    file = WeatherFile(
        Forcing(file=None if framed else written(source)), frame=source if framed else None
    )
    record = file.read(list(file.offered))
    return record, {n: as_written(n, v[0], record.step) for n, v in record.values.items()}


def probes(text, name="table.csv", zone=None, **choices):
    start = datetime.datetime(2021, 6, 1, tzinfo=zone)
    run = Extent(Weather(start, DAY, {"precipitation": np.zeros(9)}), 86400.0 * np.arange(10), 1.0)
    return read_observations(written(text, name), Spelling(), run, Choices(**choices))[0]


@pytest.mark.parametrize(
    ("text", "start", "series"),
    [
        (
            "# Plot (1)|Date,Plot (1) Precipitation Increment (in),"
            "Plot (1) Air Temperature Observed (degF) Start of Day Values,"
            "Plot (1) Relative Humidity (pct) Start of Day Values,"
            "Plot (1) Air Temperature Minimum (degF),Plot (1) Solar Radiation Average (watt/m2)"
            "|2021-06-21,0.5,40,90,50,100|2021-06-22,0,40,90,50,100",
            "2021-06-21",
            {"precipitation": 12.7, "min_temperature": 10, "solar_radiation": 8.64},
        ),
        (
            "Date,Precipitation Increment (mm),Air Temperature Observed (degC)"
            "|2021-06-21 10:00,2,15|2021-06-21 11:00,0,15",
            "2021-06-21 10:00:00",
            {"precipitation": 2, "temperature": 15},
        ),
        (
            "latitude,longitude,YYYY-MM-DD,daily_rain,daily_rain_source,vp,et_short_crop,metadata"
            '|-27,140,2021-06-21, 6.5,25, 7.0,2,"elevation= 9 m"|-27,140,2021-06-22,0,25,7,2,'
            '|-27,140,,,,,,"dataset=made up"',
            "2021-06-21",
            {"precipitation": 6.5, "vapour_pressure": 0.7, "potential_evapotranspiration": 2},
        ),
        (
            "Date       Day Date2      T.Max Smx Rain   Srn Radn    VP"
            "|(yyyymmdd)  () (ddmmyyyy)  (oC)  ()  (mm)  () (MJ/m2) (hPa)"
            "|20210621   172 21-06-2021  21.0  25   6.5  25  13.0   7.0"
            "|20210622   173 22-06-2021  21.0  25   0.0  25  13.0   7.0",
            "2021-06-21",
            {
                "precipitation": 6.5,
                "max_temperature": 21,
                "solar_radiation": 13,
                "vapour_pressure": 0.7,
            },
        ),
        (
            '"Plot Title: a"|"#","Date Time, GMT-05:00","Rain, in (LGR S/N: 1, SEN S/N: 2)",'
            '"DewPt, °F (LGR S/N: 1, SEN S/N: 3, LBL: mast)","Host Connected (LGR S/N: 1)"'
            "|1,06/21/21 11:00:00 AM,0.1,50,|2,06/21/21 11:17:09 AM,,,Logged"
            "|3,06/21/21 12:00:00 PM,0,-888.88,",
            "2021-06-21 10:00:00",
            {"precipitation": 2.54, "dew_point": 10},
        ),
        (
            "z6-1,Port 1,Port 1,Port 1,Port 1,Port 2|# Records: 2,A 41,A 41,A 41,A 41,T 12"
            "|Timestamps, mm Precipitation, degree_C Air Temperature, mm/h Max Precip Rate,"
            " RH Relative Humidity, °C Soil Temperature"
            "|06/21/2021 11:00:00 AM,2.4,15,9,0.6,8|06/21/2021 12:00:00 PM,0,15,0,0.6,8",
            "2021-06-21 10:00:00",
            {"precipitation": 2.4, "temperature": 15, "relative_humidity": 60},
        ),
    ],
    ids=["snotel", "scan", "silo", "silo-text", "hobo", "zl6"],
)
def test_weather_of_networks_and_loggers(text, start, series):
    record, values = weather(text)
    assert (record.stamp(0), record.rows) == (start, 2)
    assert {name: given[0] for name, given in values.items()} == approx(series)


@pytest.mark.parametrize("mark", ["\t", ";"])
def test_commas_in_headings_are_no_separators(mark):
    text = "#;Date Time, GMT+01:00;Rain, mm (LGR S/N: 1, SEN S/N: 2)|1;06/21/21 11:00;2,4"
    _, values = weather(f"{text}|2;06/21/21 12:00;0".replace(";", mark))
    assert values["precipitation"] == approx([2.4, 0])


def test_silo_gives_its_place_in_the_last_column():
    rows = ("name=A", "latitude= -27.5", "longitude= 140.0", "elevation= 100.0 m")
    body = "|".join(f'1,2021-06-0{i},0,0,"{row}"' for i, row in enumerate(rows, 1))
    record, _ = weather(f"station,YYYY-MM-DD,daily_rain,daily_rain_source,metadata|{body}")
    assert list(record.station.values()) == ["-27.5 degree", "140 degree", "100 m"]


@pytest.mark.parametrize(
    ("heading", "found"),
    [
        ("% RH", ("relative_humidity", "percent", None)),
        ("temp_min_C", ("min_temperature", None, "degC")),
        ("Rain (mm) flag", ("precipitation", None, None)),
        ("In Temp", (None, None, None)),
        ("Min Air Temperature", (None, None, None)),
    ],
)
def test_a_word_beside_a_name_is_a_unit_only_if_it_can_be(heading, found):
    assert recognise(heading) == found


@pytest.mark.parametrize(
    ("heading", "name", "value"),
    [
        ("Soil Moisture Percent -2in (pct) Mean of Hourly Values", "theta_5.08cm", 0.2),
        ('"Water Content, m³/m³ (LGR S/N: 1, SEN S/N: 2, LBL: 10cm)"', "theta_10cm", 0.2),
        ("m³/m³ Water Content 10 cm", "theta_10cm", 0.2),
        ("theta_5cm%", "theta_5cm", 0.2),
        ("VWC 0-4 in|,Vol.-%", "theta_0_10.16cm", 0.2),
        ("theta_5cm|,m3 m-3|,CS616", "theta_5cm", 0.2),
    ],
)
def test_a_probes_depth_and_unit(heading, name, value):
    given = 100 * value if "%" in heading or "pct" in heading else value
    seen = probes(f"date,{heading}|2021-06-02,{given}|2021-06-03,999.9|2021-06-04,-99.9")
    assert seen.names == [name]
    assert seen.values[:, 0] == approx([value, np.nan, np.nan], nan_ok=True)


@pytest.mark.parametrize("unit", ["g/g", "kg kg-1", "% w/w", "wt%", "% sat", "saturation", "mV"])
@pytest.mark.parametrize("heading", ["SWC_10cm|,{}", "SWC_10cm ({})", "SWC_10cm (%)|,{}"])
def test_water_that_is_not_by_volume_is_refused(heading, unit):
    with pytest.raises(InputError, match=f"{unit}.*by volume"):
        probes(f"date,{heading.format(unit)}|2021-06-02,0.2|2021-06-03,0.2")


@pytest.mark.parametrize("fitting", [False, True])
@pytest.mark.parametrize(
    ("process", "hour", "stamp", "days"),
    [
        ("Avg", "00", None, [1, 2]),
        ("Avg", "00", "end", [1, 2]),
        ("Avg", "00", "start", [2, 3]),
        ("Avg", "06", None, [1.25, 2.25]),
        ("Smp", "00", None, [2, 2]),
    ],
)
def test_a_loggers_daily_mean_ends_at_its_stamp(process, hour, stamp, days, fitting):
    rows = f"2021-06-03 {hour}:00:00,0.2|2021-06-04 {hour}:00:00,-7999"
    text = f'"TOA5","plot"|TIMESTAMP,VWC_5cm|TS,m^3/m^3|,{process}|{rows}'
    seen = probes(text, stamp=stamp, fitting=fitting)
    assert seen.windows("theta_5cm")[0] / 86400 == approx(days)
    assert np.isnan(seen.values[1, 0])


def test_a_loggers_daily_total_ends_at_its_stamp():
    seen = probes("TIMESTAMP,RECORD,runoff_mm|2021-06-03 00:00:00,1,4|2021-06-04 00:00:00,2,0")
    assert seen.periods[0] / 86400 == approx([1, 2])


@pytest.mark.parametrize(
    ("ending", "span"), [(" Start of Day Values", 0), ("", 0), (" Mean of Hourly Values", 86400)]
)
def test_nrcs_daily_probes_are_instants_unless_called_means(ending, span):
    heading = f"Soil Moisture Percent -8in (pct){ending}"
    seen = probes(f"Date,{heading}|2021-06-02,20|2021-06-03,21", fitting=True)
    assert (seen.opens[0], seen.span) == (86400, span)


def test_an_older_daily_reports_midnight_temperature_is_no_mean():
    top = "# Daily Data|Date,Precipitation Increment (mm),Air Temperature Observed (degC)"
    assert list(weather(f"{top}|2021-06-02,1,5|2021-06-03,0,6")[1]) == ["precipitation"]


def test_values_that_nrcs_suspects_are_missing():
    name, ending = "Soil Moisture Percent -8in", "Start of Day Values"
    rows = "2021-06-02,20,E|2021-06-03,2,S"
    with pytest.warns(UserWarning, match="flags are not used: 1"):
        seen = probes(f"Date,{name} (pct) {ending},{name} QC Flag {ending}|{rows}")
    assert seen.values[:, 0] == approx([0.2, np.nan], nan_ok=True)
    name = "Precipitation Increment"
    _, values = weather(f"Date,{name} (mm),{name} QC Flag|{rows}")
    assert values["precipitation"] == approx([20, np.nan], nan_ok=True)


def test_hoboconnect_numbers_its_channels_and_logs_events():
    top = "#,Date-Time (PST),Ch: 1 - Temperature   (°C),Ch: 2 - Water Content 10cm (m³/m³),Stopped"
    text = f"{top}|1,06-02-2021 11:00:00,15,0.2,|2,06-02-2021 11:03:01,,,Logged"
    text = (text + "|3,06-02-2021 12:00:00,16,0.3,").replace("06-02-2021", "2021-06-02")
    assert weather(text)[1]["temperature"] == approx([15, 16])
    assert probes(text).values[:, 0] == approx([0.2, 0.3])


def test_a_gap_in_meters_workbook_is_not_the_zero_stored_for_it():
    book = openpyxl.Workbook()
    book.active.append(["z6-1", "Port 1", "Port 2"])
    book.active.append(["Timestamp", "15 cm m³/m³ Water Content", "mm Precipitation"])
    for hour, value in enumerate(["=#N/A", 0.25, "=#N/A", 0.5], 1):
        book.active.append([datetime.datetime(2021, 6, 2, hour), value, value])
    book.save("made.xlsx")
    with zipfile.ZipFile("made.xlsx") as made, zipfile.ZipFile("z6.xlsx", "w") as stored:
        for name in made.namelist():
            xml = made.read(name).replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
            stored.writestr(name, xml.replace(b"<v></v>", b"<v>0</v>"))
    assert openpyxl.load_workbook("z6.xlsx", data_only=True).active["B3"].value == 0
    record = WeatherFile(Forcing(file=Path("z6.xlsx"))).read(["precipitation"])
    rain = as_written("precipitation", record.values["precipitation"][0], record.step)
    assert rain == approx([np.nan, 0.25, np.nan, 0.5], nan_ok=True)


def test_a_row_that_lacks_a_separator_is_named():
    text = "date,theta_5cm,theta_20cm|2021-06-02,0.1,0.2|2021-06-03,0.2|2021-06-04,0.1,0.2"
    with pytest.warns(UserWarning, match="line 3 has too few cells for 3 headings"):
        probes(text)
    with pytest.warns(UserWarning, match="line 3 has too few cells"):
        weather(text.replace("theta_5cm,theta_20cm", "rain_mm,pet_mm"))


def test_a_file_may_leave_off_its_empty_last_cells():
    with warnings.catch_warnings(action="error"):
        _, values = weather("date,rain_mm,note|2021-06-02,1|2021-06-03,2,hail|2021-06-04,0")
    assert values["precipitation"] == approx([1, 2, 0])


@pytest.mark.parametrize(
    ("top", "row"), [(f"{SITE} 'A probe'|", "{0} {1}"), ("", "{0} {0} {2} {1}")]
)
def test_ismn_is_in_utc_and_its_flags_hold(top, row):
    cells = {"00": "0.2000 G M", "06": "0.9000 C02 M", "12": "0.0500 D01,D02 M", "18": "0.3000 U"}
    text = top + "|".join(row.format(f"2021/06/02 {h}:00", c, SITE) for h, c in cells.items())
    zone = datetime.timezone(datetime.timedelta(hours=2))
    with pytest.warns(UserWarning, match="ISMN flags are not used: 2"):
        seen = probes(text, ISMN.format("sm"), zone)
    assert (seen.names, seen.opens[0]) == (["theta_0_5cm"], 26 * 3600)
    assert seen.values[:, 0] == approx([0.2, np.nan, np.nan, 0.3], nan_ok=True)
    with pytest.raises(InputError, match="no column can be compared, among date, ts_"):
        probes(text, ISMN.format("ts"), zone)


def test_uscrn_without_headings_has_its_probes():
    row = "99999 2021060{} 2.6 5.5 52.0 9 1 5 5 0 8 C 5 1 2 95 60 80 0.1 0.2 0.3 0.4 -99.000"
    row += " 1" * 5
    with pytest.warns(UserWarning, match="no value in the run: SOIL_MOISTURE_100"):
        seen = probes(f"{row.format(2)}|{row.format(3)}")
    assert seen.values[0, :4] == approx([0.1, 0.2, 0.3, 0.4])


@pytest.mark.parametrize(("step", "zone"), [("D", None), ("h", None), ("h", "Europe/Berlin")])
def test_rows_out_of_order_are_sorted(step, zone):
    times = pd.date_range("2021-02-01", "2021-04-30", freq=step, tz=zone, name="time")
    frame = pd.DataFrame({"rain_mm": np.arange(len(times)) % 7.0}, times)
    months = pd.concat([frame.loc[f"2021-0{month}"] for month in (4, 2, 3)])
    for source in (months, frame.sample(frac=1, random_state=0), months.to_csv()):
        record, values = weather(source)
        assert record.start == times[0]
        assert values["precipitation"] == approx(frame["rain_mm"].to_numpy())


def test_days_that_were_taken_for_months_are_not_sorted():
    days = pd.date_range("2021-01-01", "2021-12-31")
    mixed = [day.replace(month=day.day, day=day.month) if day.day <= 12 else day for day in days]
    with pytest.raises(InputError, match="backward"):
        weather(pd.DataFrame({"rain_mm": 1.0}, mixed))
