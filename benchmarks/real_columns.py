"""Seeded batches of real soils through a dry season, with weather that is steady over each day."""

from typing import Any

import numpy as np
from pint import Quantity

from benchmarks.random_columns import Batch, log_uniform
from gar_component.plants.types import PLANT_TYPES
from gar_component.soil.textures import TEXTURES

DAYS = 90
_MM_PER_DAY = 1e-3 / 86400
_BOUNDS = ("-33 cm", "field-capacity", "-100 cm")


def draw_bounded(seed: int, columns: int) -> Batch:
    """A drainage bound over a water table, which lies within the profile or up to as far below."""
    random = np.random.default_rng([seed, 2])
    settings, depth = _draw_profile(random, seed, columns)
    settings["bounds"] = {"drainage": _BOUNDS[seed % 3]}
    settings["bottom"] = {
        "kind": np.full(columns, "water-table"),
        "depth": depth * random.uniform(0.2, 2, columns),
    }
    if seed % 4 == 3:
        settings["plants"] = _draw_plants(random, depth, lift=False)
        settings["bounds"]["uptake"] = "wilting-point"
    else:
        settings["roots"] = {"depth": depth * random.uniform(0.1, 1, columns)}
    return Batch(settings, *_draw_season(random, columns))


def draw_lifting(seed: int, columns: int) -> Batch:
    """One to three kinds of plant that lift water, mostly through unlike layers."""
    random = np.random.default_rng([seed, 3])
    settings, depth = _draw_profile(random, seed, columns)
    settings["plants"] = _draw_plants(random, depth, lift=True)[: 1 + seed % 3]
    settings["bottom"] = {
        "kind": random.choice(["free-drainage", "water-table"], columns, p=[0.75, 0.25]),
        "depth": depth * random.uniform(0.5, 2, columns),
    }
    return Batch(settings, *_draw_season(random, columns))


def _draw_profile(
    random: np.random.Generator, seed: int, columns: int
) -> tuple[dict[str, Any], Any]:
    """One to four layers, of Cosby's soils or of the texture classes, and their depth."""
    layers = []
    for _ in range(1 + seed // 2 % 4):
        sand = random.uniform(0.05, 0.92, columns)
        clay = random.uniform(0.03, np.minimum(1.0 - sand, 0.6))
        cosby = {"sand": sand, "clay": clay, "pedotransfer": "cosby-field"}
        texture = {"texture": random.choice(list(TEXTURES), columns)}
        thickness = Quantity(log_uniform(random, 10, 100, columns), "cm")
        layers.append({"thickness": thickness} | (texture if seed % 2 else cosby))
    initial = {"head": Quantity(-log_uniform(random, 10, 3000, columns), "cm")}
    return {"layers": layers, "initial": initial}, sum(layer["thickness"] for layer in layers)


def _draw_plants(random: np.random.Generator, depth: Any, lift: bool) -> list[dict[str, Any]]:
    return [
        {
            "type": str(name),
            "depth": depth * random.uniform(0.1, 1, len(depth)),
            "compensation": np.minimum(log_uniform(random, 0.2, 5, len(depth)), 1.0),
            "lift": np.full(len(depth), lift),
        }
        for name in random.permutation(list(PLANT_TYPES))[:3]
    ]


def _draw_season(random: np.random.Generator, columns: int) -> list[Any]:
    """Rain on up to one day in five, and a demand of 1 to 6 mm a day, mostly from the plants."""
    wet = random.random((columns, DAYS)) < random.uniform(0, 0.2, (columns, 1))
    rain = wet * random.exponential(10.0, wet.shape)
    demand = random.uniform(1, 6, (columns, 1)) * np.ones(DAYS)
    bare = np.maximum(random.uniform(-0.3, 0.7, (columns, 1)), 0.0)
    daily = rain, bare * demand, (1 - bare) * demand
    return [np.repeat(rate * _MM_PER_DAY, 24, axis=1) for rate in daily]
