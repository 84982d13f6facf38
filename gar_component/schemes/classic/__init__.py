"""`gar-classic`: Green-Ampt with Redistribution as published, on a semi-infinite uniform soil."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gar_component.schemes.classic.equations import SOIL
from gar_component.schemes.classic.stepping import PROFILE, advance_columns
from gar_component.schemes.simplifying import Warner
from gar_component.schemes.storms import pack_rates
from gar_component.soil.curves import BrooksCorey, VanGenuchten, parameters
from gar_component.soil.tables import capillary_length
from gar_component.threads import over_columns
from gar_interfaces import Array, Curve, Fluxes, Forcing, InputError, Site, hookimpl
from gar_interfaces.hooks import SchemeFactory


class GarClassic:
    """The published method: one uniform, semi-infinite soil; no ET and no drainage."""

    cuts_storms = True

    def __init__(self, site: Site) -> None:
        self._depth, self._warn = site.edges[:, -1], Warner("gar-classic")
        self._profiles: Any = np.zeros(site.columns, PROFILE)
        self.steer(site)
        self._start(site.initial_water_content, "the initial water content")

    def steer(self, site: Site) -> None:
        _check_site(site)
        if site.roots is not None:
            self._warn("has no ET, and does not use [roots].")
        curve, soils = site.curves[0], np.zeros(site.columns, SOIL)
        for key in ("theta_r", "theta_s", "ks"):
            soils[key] = getattr(curve, key)
        soils["pore_size_index"], soils["front_suction"] = _shape_of(curve, self._warn)
        soils["bound"] = _uniform(site.drainage_bound, "bounds.drainage")
        soils["max_ponding"] = site.max_ponding
        self._soils: Any = soils

    @property
    def state(self) -> Mapping[str, NDArray[Any]]:
        return {"profiles": self._profiles}

    def advance(self, forcing: Forcing, fluxes: Fluxes) -> None:
        for name in ("potential_evaporation", "potential_transpiration", "root_uptake"):
            if demand := getattr(forcing, name).max():
                raise _unfit(f"{name} is {demand * 8.64e7:g} mm/day", "has no ET", "set it to zero")
        over_columns(
            advance_columns,
            *forcing.duration.shape,
            self._soils,
            self._profiles,
            pack_rates(forcing),
            fluxes.infiltration,
            fluxes.runoff,
        )
        if (self._fronts()[0][:, 0] > self._depth).any():
            self._warn(
                "is semi-infinite: a front has passed the last layer, and its water below that "
                "counts as storage, not as drainage.",
            )

    def storage(self) -> Array:
        profiles = self._profiles
        infiltrated = profiles["first_volume"] + profiles["second_volume"]
        storage: Array = profiles["theta_i"] * self._depth + infiltrated
        return storage

    def ponded_depth(self) -> Array:
        return np.array(self._profiles["pond"])

    def mean_water_content(self, edges: Array) -> Array:
        """The thickness-weighted mean of the rectangles; the paper's eqs. 13 and 14."""
        depths, jumps = self._fronts()
        covered = (
            np.diff(np.minimum(edges[:, None, :], depths[:, :, None])) / np.diff(edges)[:, None]
        )
        means: Array = self._profiles["theta_i"][:, None] + (covered * jumps[:, :, None]).sum(
            axis=1
        )
        return means

    def set_water_content(self, water_content: Array) -> None:
        self._start(water_content, "water_content")

    def diagnostic(self, name: str) -> Array | None:
        depths, jumps = self._fronts()
        thetas: Array = self._profiles["theta_i"][:, None] + np.cumsum(jumps, axis=1)
        return {
            "surface_water_content": thetas[:, -1],
            "front_depth": np.where(depths > 0.0, depths, np.nan),
            "front_water_content": np.where(depths > 0.0, thetas, np.nan),
        }.get(name)

    def _start(self, water_content: Array, field: str) -> None:
        theta_i = _uniform(water_content, field)
        if (full := theta_i > self._soils["theta_s"] - 1e-5).any():
            raise _unfit(
                f"{field} is {theta_i[full][0]:g}", "needs room for a front", "start drier"
            )
        self._profiles["theta_i"] = self._profiles["first_theta"] = theta_i
        self._profiles["first_volume"] = self._profiles["second_volume"] = 0.0
        self._profiles["redistributing"] = False

    def _fronts(self) -> tuple[Array, Array]:
        """(columns, 2): each front's depth and its jump in θ, both zero where there is none."""
        profiles = self._profiles
        volumes = np.stack([profiles["first_volume"], profiles["second_volume"]], axis=1)
        thetas = np.stack([profiles[key] for key in ("theta_i", "first_theta", "second_theta")], 1)
        jumps = np.where(volumes > 0.0, np.diff(thetas), 0.0)
        return np.divide(volumes, jumps, out=np.zeros_like(volumes), where=volumes > 0.0), jumps


def _check_site(site: Site) -> None:
    top = parameters(site.curves[0])
    for i, curve in enumerate(site.curves):
        own = parameters(curve)
        if own.keys() != top.keys() or any((own[key] != top[key]).any() for key in top):
            fault = f"layers[{i}] has another soil than layers[0]"
            raise _unfit(fault, "is homogeneous", "give every layer the same soil")
    if (closed := site.bottom != "free-drainage").any():
        fault = f'bottom.kind is "{site.bottom[closed][0]}"'
        raise _unfit(fault, "is semi-infinite", 'choose "free-drainage"')


def _shape_of(curve: Curve, warn: Warner) -> tuple[Array, Array]:
    """Brooks and Corey's λ, and the front suction Sav = ∫ K dh / Ks [m]."""
    if isinstance(curve, BrooksCorey):
        index = curve.pore_size_index
        return index, curve.air_entry * (2.0 + 3.0 * index) / (1.0 + 3.0 * index)
    if type(curve) is not VanGenuchten:
        raise _unfit(f"the soil is {type(curve).__name__}", "needs Brooks-Corey", "give that model")
    warn(
        "takes Brooks-Corey soils: the van Genuchten soil is replaced by one with "
        "pore_size_index = n - 1 and the same front suction.",
    )
    return curve.n - 1.0, capillary_length([curve])[:, 0]


def _uniform(values: Array, field: str) -> Array:
    """The one value that all layers of each column share."""
    spread = np.ptp(values, axis=1)
    if spread.max() > 1e-12:
        fault = f"{field} is {values[np.argmax(spread)].round(4).tolist()} by layer"
        raise _unfit(fault, "is homogeneous", "give one value")
    return values[:, 0]


def _unfit(fault: str, limit: str, remedy: str) -> InputError:
    return InputError(f'{fault}, but gar-classic {limit}; {remedy}, or use scheme "gar".')


@hookimpl
def gar_schemes() -> Mapping[str, SchemeFactory]:
    return {"gar-classic": GarClassic}
