"""The fitted surfaces, asked about any legs among any places."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from itt_core.intervals.places import Places
from itt_core.intervals.pooled.area import SHORTEST_KM, Area, Singles
from itt_core.intervals.pooled.drives import Drives
from itt_core.intervals.pooled.layer import Layer
from itt_core.intervals.pooled.legs import Atlas, Network, describe
from itt_core.intervals.pooled.ridge import pieces
from itt_core.intervals.pooled.surface import SurfaceFit
from itt_core.intervals.pooled.week import WEEK_SLOTS, slots_of
from itt_core.intervals.travel_times import Moments
from itt_core.model.arrays import Bools, Floats, Ints

# Legs differ less in skew than in median or spread, so its surface counts in smaller units.
SKEW_UNIT = 0.3
_MOST_SKEW = 0.7


def spreads(log_spread: Floats, skew: Floats, doubt: Floats | Singles) -> tuple[Floats, Floats]:
    """The spread below and above the median: that of the traffic, and our doubt about the leg."""
    skew = np.clip(SKEW_UNIT * skew, -_MOST_SKEW, _MOST_SKEW)
    below, above = (np.sqrt(np.exp(2 * (log_spread + side)) + doubt) for side in (-skew, skew))
    return below, above


@dataclass(frozen=True, eq=False)
class Levels:
    """What holds for some legs at any hour. `values` has a row per surface.

    `pair` is each leg's place among those of the log, or -1.
    """

    values: Singles
    doubt: Singles
    pair: Ints
    located: Bools

    def of(self, legs: Ints) -> "Levels":
        return Levels(self.values[:, legs], self.doubt[legs], self.pair[legs], self.located[legs])


@dataclass(frozen=True, eq=False)
class Forecast:
    """The surfaces of log median, log spread and skew. `curves` is surface x curve x slot."""

    places: Places
    area: Area
    network: Network
    observations: Ints
    layers: tuple[Layer, ...]
    curves: Singles

    @classmethod
    def of(
        cls, drives: Drives, surfaces: Sequence[SurfaceFit], offsets: Sequence[float]
    ) -> "Forecast":
        curves = np.array([surface.curves for surface in surfaces], dtype=np.float32)
        curves[:, 0] += np.array(offsets)[:, None]
        observations = np.append(np.bincount(drives.leg), 0)
        layers = tuple(surface.legs for surface in surfaces)
        return cls(drives.places, drives.area, drives.network, observations, layers, curves)

    def atlas(self, places: Places) -> Atlas:
        """A place in the log stays where the log has it, since its effects were learned there."""
        unplaced = Places(places.names, *np.full((2, len(places)), np.nan))
        logged = unplaced.located_by(self.places)
        new = np.isnan(logged.lat + logged.lon)
        lat, lon = np.where(new, [places.lat, places.lon], [logged.lat, logged.lon])
        return Atlas.of(self.area, Places(places.names, lat, lon), places.rows_in(self.places))

    def at(
        self, atlas: Atlas, levels: Levels, origin: Ints, destination: Ints, departure: Moments
    ) -> Floats:
        """The surfaces for trips with these `levels`, as surface x trip."""
        surfaces, curves = levels.values.astype(float), self.curves.transpose(2, 0, 1)
        slot, onward = np.divmod(slots_of(departure), 1)
        for part in pieces(len(origin)):
            traits = atlas.traits(origin[part], destination[part]).values
            for step, share in ((0, 1 - onward[part]), (1, onward[part])):
                now = curves[(slot[part].astype(np.intp) + step) % WEEK_SLOTS]
                local = np.einsum("nst,tn->sn", now[..., 1:], traits)
                surfaces[:, part] += share * (now[..., 0].T + local)
        return surfaces

    def levels(self, places: Places, origin: Ints, destination: Ints) -> Levels:
        atlas, count = self.atlas(places), len(origin)
        values, doubt = np.empty((3, count), np.float32), np.empty(count, np.float32)
        pair, located = np.empty(count, np.int64), np.empty(count, bool)
        for part in pieces(count):
            start, end = origin[part], destination[part]
            legs = describe(atlas, self.network, start, end)
            values[:, part] = [layer.value(legs.features, legs.factors) for layer in self.layers]
            doubt[part] = self.layers[0].doubt(legs.factors) + legs.doubt
            pair[part], located[part] = legs.pair, legs.located
            # Two stops at one door take no drive at all, unless the log has seen one.
            apart = np.fmin(places.metres(start, end) / 1000 / SHORTEST_KM, 1) * (start != end)
            with np.errstate(divide="ignore"):
                values[0, part] += legs.guess + np.log(np.where(legs.pair >= 0, 1, apart))
        return Levels(values, doubt, pair, located)
