"""A case's layers, made ready to be fitted."""

from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from gar_component.config.layers import MODELS, read_curve
from gar_component.config.sections import Case, Layer
from gar_component.engine.profile import uncut_edges
from gar_component.plants.roots import kinds_of
from gar_component.soil.curves import parameters
from gar_interfaces import Array, Roots, Site

# The units in which a curve's fields are written, and how many of those make the SI unit.
_WRITTEN = {
    "ks": ("cm/day", 8.64e6),
    "alpha": ("1/cm", 0.01),
    "air_entry": ("cm", 100.0),
    "capillary_length": ("cm", 100.0),
}
_THINNEST = 0.01  # [m]


def written(number: float, units: str) -> float | str:
    """A value as a case file has it, to five figures."""
    return f"{number:.5g} {units}" if units else float(f"{number:.5g}")


def probed_layers(site: Site, depths: Array) -> list[int]:
    """The layers that hold some of a (probes, 2) span. A depth at an edge is in the lower one."""
    edges = site.edges[0]
    tops = np.minimum(depths[:, :1] + 1e-9, edges[-1] - 1e-9)
    bottoms = np.maximum(depths[:, 1:] - 1e-9, tops)
    return np.flatnonzero(((tops < edges[1:]) & (bottoms > edges[:-1])).any(axis=0)).tolist()


def split_at_probes(case: Case, site: Site, depths: Array) -> tuple[Case, list[int]]:
    """Cut the layers midway between the probes in them. Also give each part's old layer."""
    edges = uncut_edges(site)[0]
    cuts, parents = _cuts(edges, np.unique(depths.mean(axis=1)))
    if len(parents) == site.layers:
        return case, parents
    layers = [
        attrs.evolve(case.layers[i], thickness=_centimetres(thickness))
        for i, thickness in zip(parents, np.diff(cuts), strict=True)
    ]
    tables: Any = case.plants or [case.roots]
    kinds = [
        _with_fractions(table, roots, cuts, parents)
        for table, roots in zip(tables, kinds_of(site), strict=False)
    ]
    bands = list(map(_centimetres, edges)) if case.output.depths is None else case.output.depths
    return attrs.evolve(
        case,
        layers=tuple(layers),
        initial=_repeated(case.initial, ("head", "water_content"), parents),
        bounds=_repeated(case.bounds, ("drainage", "uptake"), parents),
        roots=kinds[0] if case.roots else None,
        plants=tuple(kinds) if case.plants else (),
        output=attrs.evolve(case.output, depths=bands),
    ), parents


def by_its_curve(layer: Layer) -> Layer:
    """The same soil, given by a model and all its parameters."""
    curve = read_curve(attrs.evolve(layer, rock_fragments=None), 1, "layers")
    model = next(name for kind in type(curve).__mro__ for name in MODELS if MODELS[name] is kind)
    keys: dict[str, Any] = {}
    for key, values in parameters(curve).items():
        units, scale = _WRITTEN.get(key, ("", 1.0))
        own = getattr(layer, key)
        keys[key] = written(scale * values[0], units) if own is None else own
    return Layer(
        thickness=layer.thickness, rock_fragments=layer.rock_fragments, model=model, **keys
    )


def _cuts(edges: Array, middles: Array) -> tuple[list[float], list[int]]:
    cuts, parents = [0.0], list[int]()
    layers = np.searchsorted(edges[1:-1], middles + 1e-9)
    for i, base in enumerate(edges[1:]):
        own = middles[layers == i]
        for cut in np.round(0.5 * (own[1:] + own[:-1]), 3):
            if min(cut - cuts[-1], base - cut) >= _THINNEST:
                cuts, parents = [*cuts, cut], [*parents, i]
        cuts, parents = [*cuts, base], [*parents, i]
    return cuts, parents


def _centimetres(length: float) -> str:
    return f"{100.0 * length:.10g} cm"


def _repeated(table: Any, keys: Sequence[str], parents: Sequence[int]) -> Any:
    """A key that lists the layers gets an item for each of their parts."""
    changes = {}
    for key in keys:
        items = getattr(table, key)
        while isinstance(items, list | tuple) and len(items) == 1:
            items = items[0]
        items = items.ravel() if getattr(items, "size", 1) > 1 else items
        if isinstance(items, list | tuple) or getattr(items, "size", 1) > 1:
            changes[key] = [items[i] for i in parents]
    return attrs.evolve(table, **changes)


def _with_fractions(table: Any, roots: Roots, cuts: Sequence[float], parents: list[int]) -> Any:
    """A layer's fraction of the roots goes to its parts by the depth that is rooted in each."""
    if not roots.by_layer:
        return table
    parts = np.diff(np.minimum(cuts, roots.depth[0]))
    density = roots.layer_share[0] / np.maximum(np.bincount(parents, parts), 1e-300)
    return attrs.evolve(table, distribution=(density[parents] * parts).tolist())
