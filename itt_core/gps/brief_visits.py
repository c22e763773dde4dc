"""Places with very short stays: a traffic light lies on the way, and a tip is driven to."""

import numpy as np
import pandas as pd

from itt_core.model.arrays import Bools, Floats, Ints
from itt_core.model.geo import distance_m

# A regular place where vehicles stand no longer than this may be a traffic light or a gate.
_TRAFFIC_HALT_MIN = 3.5
# A detour adds this many metres to the straight line, and this share of it.
_DETOUR_M, _DETOUR_SHARE = 2000.0, 0.5


def is_brief(usual: Floats) -> Bools:
    """Given the usual stay at each visit's place: is it very short, and short beside the rest?"""
    return usual <= min(_TRAFFIC_HALT_MIN, pd.Series(usual).dropna().median() / 2)


def is_driven_to(visits: pd.DataFrame, place: Ints, brief: Bools) -> Bools:
    """The `brief` visits to places that mostly take a detour between two longer stays.

    The `lat` and `lon` of `visits` are in the order driven.
    """
    here = visits[["lat", "lon"]].reset_index(drop=True).astype(float)
    stays = here[~brief].reindex(here.index)
    before, at, after = (each.to_numpy().T for each in (stays.ffill(), here, stays.bfill()))
    direct = distance_m(*before, *after)
    added = distance_m(*before, *at) + distance_m(*at, *after) - direct
    detour = pd.Series(added > np.maximum(_DETOUR_M, _DETOUR_SHARE * direct))
    return brief & (detour.groupby(place).transform("mean") > 0.5).to_numpy()
