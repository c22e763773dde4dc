"""Road minutes and kilometres among a list of stops, and what the planner should know of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from itt_core.model.arrays import Bools, Floats
from itt_core.model.errors import InputError
from itt_core.model.fleet import VehicleType
from itt_core.model.geo import DETOUR, distance_m
from itt_core.model.options import OnProgress, ignore_progress
from itt_core.model.problem import Detours
from itt_core.model.stops import Stops
from itt_core.readers.report import listing
from itt_core.roads.graph import VAN, Size
from itt_core.roads.network import Network

# A stop this far from a road is named, and the gap is added to its legs at a free-flow speed.
FAR_M, _GAP_KMH = 150.0, 30.0
# No stop may be farther from the roads than the first, nor most stops farther than the second.
_FARTHEST_M, _MOSTLY_WITHIN_M = 25_000.0, 1_000.0
# A vehicle that must keep off a stop's own street still serves it from this much farther away.
_CARRY_M = 50.0


@dataclass(frozen=True, eq=False)
class RoadTable:
    """Free-flow `minutes` and `km`, origin by destination. `gap_m` is each stop's way to a road."""

    ids: tuple[str, ...]
    minutes: Floats
    km: Floats
    gap_m: Floats
    notes: tuple[str, ...] = ()


def positions(stops: Stops) -> Floats:
    """A row of `lat, lon` per stop, NaN where it has none."""
    return np.column_stack([stops.column("lat"), stops.column("lon")])


def size_of(kind: VehicleType) -> Size:
    return Size(kind.height_m or VAN.height_m, kind.weight_t or VAN.weight_t)


def gaps_m(
    network: Network, points: Floats, size: Size = VAN, on_progress: OnProgress = ignore_progress
) -> Floats:
    """How far each point is from the roads that a vehicle of this size can reach and leave."""
    nearest = network.nearest(points, size, on_progress)
    return np.nan_to_num(distance_m(*points.T, *nearest.T), nan=np.inf)


def checked_gaps_m(network: Network, stops: Stops, on_progress: OnProgress) -> Floats:
    """How far each stop is from a van's roads. Roads that miss the stops are refused."""
    gap_m = gaps_m(network, positions(stops), VAN, on_progress)
    if gap_m.max() > _FARTHEST_M or np.median(gap_m) > _MOSTLY_WITHIN_M:
        limit_m = _FARTHEST_M if np.median(gap_m) <= _MOSTLY_WITHIN_M else _MOSTLY_WITHIN_M
        raise InputError(
            f"Off the roads of {network.source.name}: {_named(stops, gap_m > limit_m, gap_m)}. "
            "Check that lat and lon are not swapped, or use roads that cover these stops."
        )
    return gap_m


def road_table(
    network: Network, stops: Stops, on_progress: OnProgress = ignore_progress
) -> RoadTable:
    """The quickest way by van between every two stops."""
    points = positions(stops)
    if (lacking := np.isnan(points.sum(axis=1))).any():
        raise InputError(
            f"No position is given or was found for {_named(stops, lacking)}. Correct the "
            "address, add lat and lon or a pin under Addresses, or leave the stop out."
        )
    gap_m = checked_gaps_m(network, stops, on_progress)
    minutes, km = _with_gaps(network.table(points, VAN, on_progress), stops, gap_m)
    if (no_way := np.isinf(minutes)).any():
        cut_off = no_way.sum(axis=0) + no_way.sum(axis=1)
        raise InputError(
            f"{network.source.name} knows no way to or from "
            f"{_named(stops, cut_off == cut_off.max())}. Move it to a public road."
        )
    far = (
        f"Far from any usable road in {network.source.name}, or off its edge: "
        f"{_named(stops, gap_m > FAR_M, gap_m)}. The gap is estimated from the straight line; "
        "check the position.",
    )
    return RoadTable(stops.ids, minutes, km, gap_m, far if gap_m.max() > FAR_M else ())


def detours_for(
    network: Network, stops: Stops, usual: RoadTable, size: Size
) -> tuple[Detours, Bools]:
    """The legs of a larger vehicle beside the `usual` ones, and the stops that it cannot reach."""
    points = positions(stops)
    gap_m = gaps_m(network, points, size)
    barred = gap_m > usual.gap_m + _CARRY_M
    if barred.all():
        return Detours(np.ones_like(usual.km), usual.km), barred
    minutes, km = _with_gaps(network.table(points, size), stops, usual.gap_m)
    driven = np.outer(~barred, ~barred) & (usual.minutes > 0)
    slowdown = np.divide(minutes, usual.minutes, out=np.ones_like(km), where=driven)
    return Detours(slowdown, np.where(driven, km, usual.km)), barred


def with_bars(stops: Stops, name: str, barred: Bools) -> Stops:
    """The stops, with the vehicle type of that name barred from the marked customers."""
    items = (
        replace(stop, barred=(*stop.barred, name)) if bar and name not in stop.barred else stop
        for stop, bar in zip(stops, barred & stops.is_customer, strict=True)
    )
    return replace(stops, items=tuple(items))


def _with_gaps(table: Floats, stops: Stops, gap_m: Floats) -> Sequence[Floats]:
    """Add the way between far stops and the road. Two near each other need no road between."""
    gap_km = np.where(gap_m > FAR_M, gap_m, 0) / 1000
    both_km, straight_km = gap_km[:, None] + gap_km, stops.distances_m() / 1000
    off_road = straight_km <= both_km
    extra_km = DETOUR * np.minimum(both_km, straight_km)
    minutes, km = np.where(off_road, 0, table)
    return minutes + 60 * extra_km / _GAP_KMH, km + extra_km


def _named(stops: Stops, chosen: Bools, gap_m: Floats | None = None) -> str:
    """The chosen stops for a message; with their gaps, the widest first."""
    rows = np.flatnonzero(chosen)
    if gap_m is None:
        return listing([stops.caption(stops.ids[row]) for row in rows])
    rows = rows[np.argsort(-gap_m[rows], kind="stable")]
    return ", ".join(f"{stops.caption(stops.ids[r])} at {gap_m[r] / 1000:,.1f} km" for r in rows)
