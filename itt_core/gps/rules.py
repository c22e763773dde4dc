"""What counts as a visit, and which stop it belongs to."""

import math
from dataclasses import dataclass

from itt_core.model.errors import InputError

# Anything slower is a driver on foot, or GPS drift.
WALKING_M_S = 2.0
# What to expect of a drive whose speed was not seen.
SLOW_DRIVE_M_S = 5.0
# Noise alone can move a fix this far, however little time has passed.
NOISE_M = 100.0


@dataclass(frozen=True, kw_only=True)
class VisitRules:
    """Thresholds for finding visits. The defaults suit delivery vans.

    A vehicle that stays within about `stay_radius_m` for `min_stay_s` makes a visit, which
    belongs to the nearest stop within `match_radius_m` (a stop's own `radius_m` wins). A drive is
    left out if the signal is lost on it for longer than `max_gap_s`. A position that could only
    be reached at over `max_speed_kmh` is a jump.
    """

    min_stay_s: float = 120.0
    stay_radius_m: float = 75.0
    match_radius_m: float = 150.0
    max_gap_s: float = 360.0
    max_speed_kmh: float = 200.0

    def __post_init__(self) -> None:
        amounts = (
            ("minimum stay", self.min_stay_s, "seconds"),
            ("stay radius", self.stay_radius_m, "metres"),
            ("match radius", self.match_radius_m, "metres"),
            ("longest gap", self.max_gap_s, "seconds"),
            ("top speed", self.max_speed_kmh, "km/h"),
        )
        for name, value, unit in amounts:
            if not 0 < value < math.inf:
                raise InputError(f"The {name} is {value:g} {unit}. Give a number above 0.")

    @property
    def look_ms(self) -> int:
        """How far ahead and back to look from a ping to see whether the vehicle gets anywhere.

        At half the minimum stay, one of the two looks from any ping of a visit stays inside it.
        """
        return round(1000 * min(self.min_stay_s / 2, 60))


DEFAULT_RULES = VisitRules()
