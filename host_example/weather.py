"""Made-up daily weather for a semi-arid grassland, with one long drought."""

import numpy as np

from gar_interfaces import Array

YEAR = 365
DROUGHT = range(14, 19)  # years, from 0
DROUGHT_RAIN = 0.4  # of the usual


def daily_weather(years: int, seed: int = 0, drought: range = DROUGHT) -> tuple[Array, Array]:
    """Each day's rain and potential ET [mm]. A usual year has about 520 mm and 1,100 mm."""
    random, day = np.random.default_rng(seed), np.arange(years * YEAR)
    summer = 0.5 - 0.5 * np.cos(2 * np.pi * day / YEAR)
    rain = (random.random(len(day)) < 0.13) * random.exponential(11.0, len(day))
    rain[np.isin(day // YEAR, drought)] *= DROUGHT_RAIN
    return rain, 0.5 + 5.0 * summer
