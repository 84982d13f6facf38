"""A bucket's profile: every layer at the same s as far as its bounds allow, under any front.

A layer that has dried to one of its bounds waits there until all the others have reached theirs.
"""

from collections.abc import Sequence

from gar_component.schemes.buckets.records import Bucket, Call, Layer, Store
from gar_component.support.compiling import entry_kernel, kernel, large_kernel
from gar_interfaces import Array

_STAGES = 4  # between θr, the drier bound, the drainage bound, the wetter bound and θs


@kernel
def describe(call: Call, c: int, row: int, edges: Array, means: Array) -> None:
    """A `Describe`."""
    _band_means(call.buckets[c], call.stores[row], call.layers[c], edges, means)


@entry_kernel
def describe_rows(
    stores: Sequence[Store],
    buckets: Sequence[Bucket],
    layers: Sequence[Sequence[Layer]],
    edges: Array,
    means: Array,
    depths: Array,
) -> None:
    """The mean θ between `edges`, and the depth [m] of the front, for each row of `stores`."""
    for row in range(len(stores)):
        c = row % len(buckets)
        depths[row] = _band_means(buckets[c], stores[row], layers[c], edges[c], means[row])


@large_kernel
def _band_means(
    bucket: Bucket, store: Store, layers: Sequence[Layer], edges: Array, means: Array
) -> float:
    """Returns the front's depth, Z = F / Δθ layer by layer."""
    stage, common = _share_out(layers, store.water, min(store.water / bucket.capacity, 1.0))
    front, depth = store.front, 0.0
    for layer in layers:
        room = (1.0 - _saturation(layer, stage, common)) * layer.span * (layer.bottom - layer.top)
        depth += min(max(front / (room + 1e-300), 0.0), 1.0) * (layer.bottom - layer.top)
        front -= room
    for band in range(len(means)):
        water = 0.0
        for layer in layers:
            top, bottom = max(edges[band], layer.top), min(edges[band + 1], layer.bottom)
            if bottom > top:
                s = _saturation(layer, stage, common)
                water += (layer.theta_r + s * layer.span) * (bottom - top)
                water += (1.0 - s) * layer.span * max(min(bottom, depth) - top, 0.0)
        means[band] = water / (edges[band + 1] - edges[band])
    return depth


@kernel
def _share_out(layers: Sequence[Layer], water: float, common: float) -> tuple[int, float]:
    """The stage, and the s of the layers that wait at no bound, at which they hold `water` [m]."""
    stage = _STAGES - 1
    while stage > 0 and _held(layers, stage, 0.0)[0] > water:
        stage -= 1
    dry, wet = 0.0, 1.0
    for _ in range(60):  # Newton's method, which bisects where it would leave its bracket
        held, slope = _held(layers, stage, common)
        if abs(held - water) <= 1e-14 * water:
            break
        dry, wet = (common, wet) if held < water else (dry, common)
        common += (water - held) / (slope + 1e-300)
        common = common if dry < common < wet else 0.5 * (dry + wet)
    return stage, common


@kernel
def _held(layers: Sequence[Layer], stage: int, common: float) -> tuple[float, float]:
    """The water [m] in the layers, and how it rises with their `common` s."""
    water = slope = 0.0
    for layer in layers:
        s, room = _saturation(layer, stage, common), layer.span * (layer.bottom - layer.top)
        water, slope = water + s * room, slope + (room if s == common else 0.0)
    return water, slope


@kernel
def _saturation(layer: Layer, stage: int, common: float) -> float:
    """The `common` s, kept between the layer's two marks of a stage."""
    drained, wilted = layer.drained, layer.wilted
    marks = 0.0, min(drained, wilted), drained, max(drained, wilted), 1.0
    return min(max(common, marks[stage]), marks[stage + 1])
