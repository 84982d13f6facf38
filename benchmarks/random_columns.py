"""Seeded batches of columns, drawn far beyond the range of real soils, with a year of weather."""

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray
from pint import Quantity

from gar_component.forcing.drivers import Drivers
from gar_component.weather.record import RATES
from gar_interfaces import Array

HOURS = 8760
_MM_PER_HOUR = 1e-3 / 3600


@attrs.frozen(eq=False)
class Batch:
    """Columns that share a count of layers and each layer's model, and nothing else."""

    settings: dict[str, Any]
    """A case in which every value is an array over columns, or the name of a model."""
    rain: Array
    """(columns, HOURS) [m/s], as are the demands."""
    evaporation: Array
    transpiration: Array

    def case(self) -> dict[str, Any]:
        case: dict[str, Any] = self.settings | {"columns": len(self.rain)}
        kinds = case["bottom"]["kind"]
        used = {"kind": True, "leak": "bedrock" in kinds}
        used["depth"] = used["leak"] or "water-table" in kinds
        case["bottom"] = {key: value for key, value in case["bottom"].items() if used[key]}
        return case

    def drivers(self, hours: slice) -> Drivers:
        rain = self.rain[:, hours]
        rates = rain, np.zeros((1, 1)), self.evaporation[:, hours], self.transpiration[:, hours]
        return Drivers(dict(zip(RATES, rates, strict=True)), 3600.0, rain.shape[1])

    def column(self, i: int) -> "Batch":
        """One column as a batch of its own."""
        return self.columns(np.array([i]))

    def columns(self, chosen: NDArray[np.intp]) -> "Batch":
        """Some columns as a batch of their own."""

        def pick(value: Any) -> Any:
            if isinstance(value, dict):
                return {key: pick(item) for key, item in value.items()}
            if isinstance(value, list):
                return [pick(item) for item in value]
            return value if isinstance(value, str) else value[chosen]

        return Batch(*map(pick, attrs.astuple(self, recurse=False)))


def draw_mixed(seed: int, columns: int, water_tables: bool = True) -> Batch:
    """A batch of the sweep. The periods share no factor, so in time all features meet."""
    batch = draw_batch(seed, columns, seed % 7 < 2, water_tables and seed % 11 < 2)
    return with_plants_and_rock(batch, seed) if seed % 13 < 3 else batch


def draw_batch(
    seed: int, columns: int, all_curves: bool = False, water_tables: bool = False
) -> Batch:
    """The same batch for the same arguments."""
    random = np.random.default_rng(seed)
    layers = [_draw_layer(random, columns) for _ in range(1 + seed % 6)]
    depth = sum(layer["thickness"] for layer in layers)
    unsaturated, ponds = random.random(columns) < 0.85, random.random(columns) < 0.6
    settings = {
        "layers": layers,
        "initial": {"head": Quantity(-log_uniform(random, 1, 1e6, columns) * unsaturated, "cm")},
        "surface": {"max_ponding": Quantity(random.uniform(0, 5, columns) * ponds, "cm")},
        "roots": {"depth": depth * random.uniform(0.1, 1, columns)},
        "bottom": {"kind": random.choice(["free-drainage", "no-flow"], columns)},
        "bounds": {"drainage": "field-capacity"} if seed % 5 == 4 else {},
    }
    if all_curves:
        settings["layers"] = [_redraw_curve(random, layer) for layer in layers]
    if water_tables:
        kinds = random.choice(["free-drainage", "no-flow", "water-table"], columns)
        settings["bottom"] = {"kind": kinds, "depth": depth * random.uniform(0, 2, columns)}
    return Batch(settings, *_draw_weather(random, columns))


def with_plants_and_rock(batch: Batch, seed: int) -> Batch:
    """The same columns with three kinds of plant in place of their roots, and half on bedrock."""
    random, columns = np.random.default_rng([seed, 1]), len(batch.rain)
    depth: Any = sum(layer["thickness"] for layer in batch.settings["layers"])
    plants = []
    for _ in range(3):
        wilting = Quantity(-log_uniform(random, 0.1, 20, columns), "MPa")
        plants.append(
            {
                "depth": depth * random.uniform(0.02, 1, columns),
                "distribution": random.choice(["linear", "uniform", "exponential"], columns),
                "beta": random.uniform(0.8, 0.995, columns),
                "stress_head": wilting * log_uniform(random, 0.001, 0.9, columns),
                "wilting_head": wilting,
                "compensation": np.minimum(log_uniform(random, 0.05, 5, columns), 1.0),
                "lift": random.random(columns) < 0.5,
            }
        )
    rock, bottom = random.random(columns) < 0.5, batch.settings["bottom"]
    bedrock = depth.m_as("cm") * random.uniform(0.1, 1, columns)
    leak = log_uniform(random, 0.01, 100, columns) * (random.random(columns) < 0.7)
    bottom = {
        "kind": np.where(rock, "bedrock", bottom["kind"]),
        "depth": Quantity(np.where(rock, bedrock, bottom.get("depth", depth).m_as("cm")), "cm"),
        "leak": Quantity(leak, "mm/day"),
    }
    settings = {key: value for key, value in batch.settings.items() if key != "roots"}
    return attrs.evolve(batch, settings=settings | {"plants": plants, "bottom": bottom})


def _draw_layer(random: np.random.Generator, columns: int) -> dict[str, Any]:
    layer: dict[str, Any] = {
        "thickness": Quantity(log_uniform(random, 1, 300, columns), "cm"),
        "theta_r": random.uniform(0.01, 0.15, columns),
        "theta_s": random.uniform(0.3, 0.8, columns),
        "ks": Quantity(log_uniform(random, 1e-4, 100, columns), "cm/h"),
    }
    alpha, index = log_uniform(random, 1e-4, 1, columns), log_uniform(random, 0.01, 2, columns)
    if random.random() < 0.5:
        return layer | {"model": "van-genuchten", "alpha": Quantity(alpha, "1/cm"), "n": 1 + index}
    air_entry = Quantity(1 / alpha, "cm")
    return layer | {"model": "brooks-corey", "air_entry": air_entry, "pore_size_index": index}


def _redraw_curve(random: np.random.Generator, layer: dict[str, Any]) -> dict[str, Any]:
    columns = len(layer["theta_r"])
    length = Quantity(log_uniform(random, 1, 1e4, columns), "cm")
    index = log_uniform(random, 0.01, 2, columns)
    shapes = 1.0 - log_uniform(random, 1e-3, 0.99, 2 * columns).reshape(2, -1)
    curves = [
        {"model": "gardner", "alpha": 1 / length},
        {"model": "fujita-parlange", "capillary_length": length}
        | {"shape_alpha": shapes[0], "shape_beta": shapes[1]},
        {"model": "van-genuchten-burdine", "alpha": 1 / length}
        | {"n": 2 + index, "conductivity_exponent": 3 + 2 / index},
    ]
    shared = {key: layer[key] for key in ("thickness", "theta_r", "theta_s", "ks")}
    choices = [layer, *(shared | curve for curve in curves)]
    return choices[random.integers(len(choices))]


def _draw_weather(random: np.random.Generator, columns: int) -> tuple[Array, Array, Array]:
    """About 90 showers of three hours and 1,300 mm, with one hour of 100 to 300 mm."""
    wet = np.repeat(random.random((columns, HOURS // 3)) < 0.03, 3, axis=1)
    rain = np.zeros(wet.shape)
    rain[wet] = np.minimum(random.lognormal(0.3, 1.5, wet.sum()), 300)
    cloudburst = random.integers(HOURS, size=columns)
    rain[np.arange(columns), cloudburst] = random.uniform(100, 300, columns)

    noon = random.uniform(0.1, 0.9, (columns, 1)) * (random.random((columns, 1)) < 0.85)
    demand = noon * np.maximum(-np.cos((np.arange(HOURS) + 0.5) * np.pi / 12), 0) * _MM_PER_HOUR
    bare = random.random((columns, 1))
    return rain * _MM_PER_HOUR, bare * demand, (1 - bare) * demand


def log_uniform(random: np.random.Generator, low: float, high: float, size: int) -> Array:
    return np.exp(random.uniform(np.log(low), np.log(high), size))
