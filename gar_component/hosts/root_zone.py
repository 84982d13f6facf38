"""A case for a host that thinks of the soil as one bucket, with a root zone of any depth."""

import logging
import math
import warnings

import attrs
import numpy as np

from gar_component.component import SoilWaterComponent
from gar_component.config import Bounds, Case, Roots
from gar_component.config.load import spins_up_on_file
from gar_component.config.site import build_site
from gar_component.support.checks import require
from gar_component.support.rounding import ROUNDING
from gar_component.support.units import quantity
from gar_interfaces import Array, InputError

_THICKEST = 0.1  # [m]
_TRACE = 1.0  # [mm] of snow
_OF_THE_HOST = ("forcing", "evapotranspiration", "season")


def start_soil(case: Case, host: str) -> SoilWaterComponent:
    """The component for a `thinly_layered` case. It logs what the host replaces."""
    replaced = [f"[{table}]" for table in _OF_THE_HOST if getattr(case, table) is not None]
    if case.canopy is not None:  # the host's demand on the soil is already shaded
        case = attrs.evolve(case, canopy=attrs.evolve(case.canopy, shade=False))
        replaced.append("the leaf area and shade of [canopy]")
    soil = SoilWaterComponent()
    soil.initialize(case)
    # Importing PCSE switches off the loggers that exist by then, so this one is made only now.
    logging.getLogger("gar_component.hosts").info(
        "In the run, %s replaces %s.", host, ", ".join([*replaced, "the depth of any [roots]"])
    )
    snow = soil.get_value("snow").m_as("mm").max()
    if spins_up_on_file(case) and case.initial.date is None and snow > _TRACE:
        warnings.warn(
            f"{host} starts under up to {snow:.0f} mm of snow, which lies on the first date of "
            "the case's weather file; give initial.date, the date of the first update.",
            stacklevel=2,
        )
    if case.litter is not None and case.litter.cover is None:
        message = f"[litter] is not used in the run, as {host} has no cover for it"
        warnings.warn(f"{message}; give litter.cover, like 0.4.", stacklevel=2)
        soil.set_value("litter_cover", 0.0)
    return soil


def thinly_layered(case: Case, root_depth: Array | None = None, shape: str = "linear") -> Case:
    """The same soil in layers of 10 cm or less, so that any root zone is nearly whole layers.

    The host decides where the roots are, so the case's own are kept only for a spin-up on its file.
    """
    if case.plants:
        raise InputError(
            "the case has [[plants]], but this adapter takes one kind of plant; give [roots]."
        )
    site = build_site(case)
    whole, thickest = site.uncut_thickness, _THICKEST * (1.0 + ROUNDING)
    parts = [math.ceil(thickness / thickest) for thickness in whole.max(axis=0)]
    layers = [
        attrs.evolve(layer, thickness=quantity(thickness / count, "m"))
        for layer, thickness, count in zip(case.layers, whole.T, parts, strict=True)
        for _ in range(count)
    ]
    initial, drainage, uptake, thin = (
        values.repeat(parts, axis=1)
        for values in (
            site.initial_water_content,
            site.drainage_bound,
            site.uptake_bound,
            whole / parts,
        )
    )
    base = np.cumsum(whole, axis=1)[:, -1]
    depth = base if root_depth is None else root_depth
    remedy = f"deepen the layers, or keep it to their {base.min():.8g} m"
    require(depth <= base * (1.0 + ROUNDING), "root_depth", f"{depth.max():.8g} m", remedy)
    roots = attrs.evolve(case.roots or Roots(), depth=quantity(depth, "m"), distribution=shape)
    if case.roots and (own := site.roots) and spins_up_on_file(case):
        roots = case.roots
        if own.by_layer:  # a layer's roots are shared among its rooted parts
            density = own.layer_share / np.maximum(rooted_thickness(whole, own.depth), 1e-300)
            shares = density.repeat(parts, axis=1) * rooted_thickness(thin, own.depth - 1e-9)
            roots = attrs.evolve(roots, distribution=shares)
    return attrs.evolve(
        case,
        layers=layers,
        initial=attrs.evolve(case.initial, head=None, water_content=initial),
        bounds=Bounds(drainage=drainage, uptake=uptake),
        roots=roots,
    )


def rooted_thickness(thickness: Array, depth: Array | float) -> Array:
    """How much [m] of each layer lies above a depth [m]. Layers are the last axis."""
    tops = np.cumsum(thickness, axis=-1) - thickness
    rooted: Array = np.clip(np.asarray(depth)[..., None] - tops, 0.0, thickness)
    return rooted
