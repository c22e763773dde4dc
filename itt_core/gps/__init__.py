"""Raw pings turned into visits and the legs between them, and both matched to stops."""

from itt_core.gps.files import observe_files
from itt_core.gps.generated import demo_pings, demo_stops, generate_pings
from itt_core.gps.matching import match_legs, match_visits
from itt_core.gps.observations import Observations, observe, track
from itt_core.gps.places import propose_stops
from itt_core.gps.rules import VisitRules
from itt_core.gps.stays import with_stays

__all__ = [
    "Observations",
    "VisitRules",
    "demo_pings",
    "demo_stops",
    "generate_pings",
    "match_legs",
    "match_visits",
    "observe",
    "observe_files",
    "propose_stops",
    "track",
    "with_stays",
]
