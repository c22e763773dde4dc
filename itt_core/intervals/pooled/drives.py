"""A log arranged for fitting: its drives by leg, by half hour and by slot of the week."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from itt_core.intervals.places import Pairs, Places, number_ends
from itt_core.intervals.pooled.area import Area
from itt_core.intervals.pooled.layer import Factor
from itt_core.intervals.pooled.legs import Atlas, Legs, Network, describe
from itt_core.intervals.pooled.prior import RoadPrior
from itt_core.intervals.pooled.ridge import Features
from itt_core.intervals.pooled.week import COMMON_CURVES, DAY_SLOTS, WEEK_SLOTS, slots_of
from itt_core.model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Spells:
    """The half hours in which something was driven. `slots` counts them as `slots_of` does."""

    slots: Ints
    features: Features
    factors: tuple[Factor, Factor]

    @classmethod
    def at(cls, slots: Ints) -> "Spells":
        days, day = np.unique(slots // DAY_SLOTS, return_inverse=True)
        features = replace(COMMON_CURVES, values=COMMON_CURVES.values[:, slots % WEEK_SLOTS])
        whole = np.ones(len(slots))
        factors = (
            Factor(len(days), day, whole, 0.04),
            Factor(len(slots), np.arange(len(slots)), whole, 0.03),
        )
        return cls(slots, features, factors)


@dataclass(frozen=True, eq=False)
class Drives:
    """The drives in order of their slot of the week; `by_slot` says where each slot's lie.

    `leg` and `spell` give each drive's place in `legs` and `spells`, and `row` in the log.
    """

    places: Places
    area: Area
    network: Network
    legs: Legs
    spells: Spells
    leg: Ints
    spell: Ints
    traits: Features
    by_slot: tuple[slice, ...]
    log_minutes: Floats
    row: Ints

    @classmethod
    def of(cls, log: pd.DataFrame, prior: RoadPrior | None = None) -> "Drives":
        places, origin, destination = number_ends(log)
        slot = np.rint(slots_of(log["departure"])).astype(np.int64)
        order = np.argsort(slot % WEEK_SLOTS, kind="stable")
        origin, destination, slot = origin[order], destination[order], slot[order]
        slots, spell = np.unique(slot, return_inverse=True)
        edges = np.searchsorted(slot % WEEK_SLOTS, np.arange(WEEK_SLOTS + 1))

        pairs, leg = Pairs.among(len(places), origin, destination)
        streets, _ = Pairs.among(len(places), np.minimum(*pairs.ends), np.maximum(*pairs.ends))
        area = replace(Area.of(places, origin, destination), prior=prior)
        network = Network(pairs, streets)
        atlas = Atlas.of(area, places, np.arange(len(places)))
        return cls(
            places=places,
            area=area,
            network=network,
            legs=describe(atlas, network, *pairs.ends),
            spells=Spells.at(slots),
            leg=leg,
            spell=spell,
            traits=Features.in_pieces(
                len(leg), lambda at: atlas.traits(origin[at], destination[at])
            ),
            by_slot=tuple(map(slice, edges[:-1], edges[1:])),
            log_minutes=np.log(log["duration_s"].to_numpy(float)[order] / 60),
            row=order,
        )
