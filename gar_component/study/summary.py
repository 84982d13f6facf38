"""A run's water balance in words."""

from gar_component.study.run import Interval, Run

_LOSSES = ("runoff", "evaporation", "transpiration", "drainage")


class BalanceSheet:
    """Totals of a run so far, as means over its columns."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._water_at_start = self._water()
        self._totals: dict[str, float] = {}

    def add(self, interval: Interval) -> None:
        for name in ("precipitation", "irrigation", "surface_inflow", *_LOSSES):
            if name in interval.depths:
                self._totals[name] = self._totals.get(name, 0.0) + interval.depths[name].mean()

    def __str__(self) -> str:
        simulation, start = self._run.simulation, self._run.weather.start
        columns = simulation.site.columns
        title = f"Water balance of {simulation.name}, {start} to {start + self._run.length}"
        depths = self._totals | {"storage change": self._water() - self._water_at_start}
        lines = [title + (f", mean of {columns} columns" if columns > 1 else "")]
        lines += [
            f"  {name.replace('_', ' '):<15}{1e3 * depth:>z10.2f} mm"
            for name, depth in depths.items()
        ]
        error = max(simulation.balance_error(), key=abs)
        return "\n".join([*lines, f"  {'balance error':<15}{1e3 * error:>10.1e} mm"])

    def _water(self) -> float:
        return float(self._run.simulation.water().mean())
