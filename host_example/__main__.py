"""Thirty years of grasses and shrubs on a thousand plots, through a drought."""

import argparse
import time
from pathlib import Path

from gar_component import GarError
from host_example.figure import draw
from host_example.host import LOSSES, PLOTS_IN_SLOPE, Landscape
from host_example.weather import daily_weather

parser = argparse.ArgumentParser(prog="python -m host_example", description=__doc__)
parser.add_argument("--years", type=int, default=30)
parser.add_argument("--slopes", type=int, default=100, help=f"each has {PLOTS_IN_SLOPE} plots")
parser.add_argument("--scheme", default="gar")
parser.add_argument("--plot", type=Path, default=Path("host.png"), metavar="FILE.png")
options = parser.parse_args()
if min(options.years, options.slopes) < 1 or not options.plot.parent.is_dir():
    parser.error("give 1 or more --years and --slopes, and a --plot in a folder that exists")
try:
    landscape = Landscape(options.slopes, options.scheme)
except GarError as error:
    parser.error(str(error))

names = ["rain", "run-on", *LOSSES]
print("Means over the plots. Water is in mm a year; grass and shrub are what they transpired.")
print("year", *(f"{name:>6}" for name in names), "stored", "grass cover", "shrub cover", sep="  ")
years, began = [], time.perf_counter()
for year in landscape.run(*daily_weather(options.years)):
    years.append(year)
    water = [f"{year.water[name].mean():{max(len(name), 6)}.0f}" for name in names]
    cover = [f"{share:11.0%}" for share in year.cover.mean(axis=1)]
    print(f"{len(years):4}", *water, f"{year.stored.mean():z6.0f}", *cover, sep="  ")
seconds, imbalance = time.perf_counter() - began, max(abs(y.imbalance()).max() for y in years)
print(f"{len(landscape.place):,} plots in {seconds:.0f} s.")
print(
    f"The host's books and the soil's differ by {imbalance:.0e} mm at most, on any plot and year."
)
draw(years, options.plot)
print(f"Wrote {options.plot}")
