"""The state in which a host takes a case over."""

import datetime
import logging

import attrs

from gar_component.config.load import spins_up_on_file
from gar_component.config.sections import Case
from gar_component.engine.simulation import Simulation
from gar_component.processes import processes_of
from gar_component.processes.process import Clock
from gar_component.readers.case_weather import read_weather
from gar_component.study.run import Run
from gar_component.study.spin_up import pass_through
from gar_component.support.values import read_time
from gar_component.weather.calendars import first_of_month
from gar_component.weather.record import DAY, Weather


def start_for_host(case: Case) -> Simulation:
    """After any spin-up on the case's own weather file, which goes on to the host's season."""
    date = None if case.initial.date is None else read_time(case.initial.date, "initial.date")
    if not spins_up_on_file(case):
        return Simulation.of(case, Clock(date))
    tables = {each.name: each.before_host(case) for each in processes_of(case)}
    run = Run(attrs.evolve(case, **tables), read_weather(case))
    logging.getLogger("gar_component").info("%s", run.spin_up())
    if date is not None:
        dt = run.weather.step.total_seconds()
        pass_through(run.simulation, run.drivers, _rows_until(date, run.weather), dt)
        run.simulation.restart_balance()
    run.simulation.set_clock(case, Clock(date or run.weather.start))
    return run.simulation


def _rows_until(date: datetime.datetime, weather: Weather) -> int:
    """Those before the weather first comes to that day of the year."""
    start = weather.start
    months = (date.month - start.month) % 12 or 12 * (date.day < start.day)
    span = first_of_month(start, months) + (date.day - 1) * DAY - start
    return min(max(span // weather.step, 0), weather.rows)
