"""A table of pings -> each vehicle's track -> its halts. The only door to the compiled code."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd

from itt_core.gps.records import DROPPED_PING, HALT, PING, Limits, Records
from itt_core.gps.rules import VisitRules
from itt_core.model.arrays import Bools, Ints

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Findings:
    """One vehicle's halts and dropped pings."""

    halts: Records
    dropped: Records


def map_tracks(work: Callable[[str, Records], T], pings: pd.DataFrame) -> Iterator[tuple[str, T]]:
    """Each vehicle, by name, with what `work` makes of its track. Uses all cores."""
    tracks = _by_vehicle(pings)
    names = sorted(tracks)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = pool.map(lambda name: work(name, in_time_order(tracks[name])), names)
        yield from zip(names, results, strict=True)


def _by_vehicle(pings: pd.DataFrame) -> dict[str, Records]:
    if pings.empty:
        return {}
    from itt_core.gps.kernels.cleaning import deal

    vehicles = pings["vehicle"].astype("category").array
    if vehicles.codes.min() < 0:
        raise ValueError("Every ping must name its vehicle.")
    columns = (
        vehicles.codes.astype(np.int32),
        np.asarray(pings["timestamp"].values, "M8[us]").view(np.int64),
        pings["lat"].to_numpy(float),
        pings["lon"].to_numpy(float),
    )
    dealt, ends = np.empty(len(pings), PING), np.zeros(len(vehicles.categories), np.int64)
    deal(*map(_read_only, columns), dealt, ends)
    tracks = zip(vehicles.categories, np.split(dealt, ends[:-1]), strict=True)
    return {str(name): track for name, track in tracks if len(track)}


def _read_only(column: np.ndarray) -> np.ndarray:
    """Numba compiles anew for each layout of an array, and for a writeable one."""
    view = np.ascontiguousarray(column).view()
    view.flags.writeable = False
    return view


def in_time_order(pings: Records) -> Records:
    """Pings of the same moment keep their order."""
    ms = pings["ms"]
    return pings if (ms[:-1] <= ms[1:]).all() else pings.take(np.argsort(ms, kind="stable"))


def cleaned(track: Records, rules: VisitRules) -> tuple[Records, Records]:
    """The pings worth keeping, and the repeats and jumps."""
    from itt_core.gps.kernels.cleaning import clean

    kept, dropped = np.empty(len(track), PING), np.empty(len(track), DROPPED_PING)
    count, drops = clean(track, _limits(rules), kept, dropped)
    return kept[:count], dropped[:drops].copy()


def findings(
    kept: Records,
    dropped: Records,
    rules: VisitRules,
    wanted: Callable[[Ints], Bools] = lambda ms: np.ones(len(ms), dtype=bool),
) -> Findings:
    """What a cleaned track shows at the `wanted` times. The halts are in no order."""
    from itt_core.gps.kernels.halts import gather_halts, mark_still
    from itt_core.gps.kernels.silence import explain_steps

    limits, steps = _limits(rules), wanted(kept["ms"][:-1])
    still, halts = np.zeros(len(steps), dtype=bool), np.zeros(len(steps), HALT)
    mark_still(kept, limits, still)
    count = gather_halts(kept, still, steps, limits, halts)
    count += explain_steps(kept, steps & ~still, limits, halts[count:])
    return Findings(halts[:count].copy(), dropped[wanted(dropped["ms"])])


def _limits(rules: VisitRules) -> Limits:
    amounts = (rules.min_stay_s, rules.stay_radius_m, rules.max_gap_s, rules.max_speed_kmh / 3.6)
    stay_s, radius_m, gap_s, speed_m_s = map(float, amounts)
    return Limits(stay_s, radius_m, gap_s, speed_m_s, rules.look_ms)
