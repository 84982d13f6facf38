"""Infiltration under unsteady rain: a capacity that depends only on F, by time compression."""

import math
from typing import Any

from gar_component.schemes.buckets.records import (
    Bucket,
    PondedIntake,
    PondingVolume,
    Store,
    Storm,
)
from gar_component.soil.tables import LAST_ROW, ZERO_HEAD, Table, flow_at, locate
from gar_component.support.compiling import kernel


@kernel
def never_ponds(storm: Storm, rain: float) -> float:
    """With `takes_all`, the law of a bucket that sheds water only when it is full."""
    return math.inf


@kernel
def takes_all(storm: Storm, dt: float, own: Any) -> float:
    """See `never_ponds`."""
    return math.inf


@kernel
def open_storm(bucket: Bucket, store: Store, table: Table) -> None:
    """Take Δθ and G = ∫ K dh / Ks from the top soil, as wet as the bucket now is."""
    full = table[LAST_ROW].content
    content = full * store.water / bucket.capacity
    row, share = locate(table, content, ZERO_HEAD // 2)
    drive = (table[ZERO_HEAD].potential - flow_at(table, row + share)[1]) / bucket.top_ks
    store.deficit = max(full - content, 1e-9)
    store.drive = max(drive, 1e-9) if math.isnan(bucket.suction) else bucket.suction


@kernel
def close_storm(store: Store) -> None:
    """Mix the front's water into the bucket, and let the capacity recover."""
    store.water += store.front
    store.front = store.infiltrated = store.deficit = store.drive = store.hiatus = 0.0


@kernel
def intake(
    ponding_volume: PondingVolume,
    ponded_intake: PondedIntake,
    own: Any,
    storm: Storm,
    rain: float,
    ponded: bool,
    dt: float,
) -> float:
    """The most water [m] that enters in `dt` [s]: the rain until it ponds, then the capacity."""
    unponded = 0.0 if ponded else max(ponding_volume(storm, rain) - storm.infiltrated, 0.0)
    if not ponded and unponded >= rain * dt:
        return rain * dt
    wait = min(unponded / rain, dt * (1.0 - 1e-15)) if unponded > 0.0 else 0.0
    later = Storm(storm.column, storm.ks, storm.suction_storage, storm.infiltrated + unponded)
    return unponded + ponded_intake(later, dt - wait, own)
