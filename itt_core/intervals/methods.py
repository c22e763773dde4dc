"""Learning travel times from a log."""

from collections.abc import Callable

import pandas as pd

from itt_core.intervals.empirical import fit_empirical
from itt_core.intervals.learned import Learned
from itt_core.intervals.log import usable_legs
from itt_core.intervals.pooled.fitting import fit_pooled
from itt_core.intervals.pooled.prior import RoadPrior
from itt_core.intervals.travel_times import TravelTimes
from itt_core.model.errors import InputError

_FITTERS: dict[str, Callable[[pd.DataFrame], TravelTimes]] = {
    "pooled": fit_pooled,
    "empirical": fit_empirical,
}

METHODS = tuple(_FITTERS)


def fit(legs: pd.DataFrame, method: str = "pooled", prior: RoadPrior | None = None) -> Learned:
    """Learn from observed legs: `pooled` from all at once, `empirical` from each leg's own.

    The pooled model starts from the `prior`, which says what the roads make of each leg.
    """
    if method not in _FITTERS:
        raise InputError(f"There is no method {method}. Choose {' or '.join(METHODS)}.")
    legs = usable_legs(legs)
    if legs.empty:
        raise InputError(
            "There are no drives from one place to another to learn from. "
            "Widen the filters, load a longer log, or start from an assumed speed."
        )
    guided = prior is not None and method == "pooled"
    return Learned(fit_pooled(legs, prior) if guided else _FITTERS[method](legs), legs)
