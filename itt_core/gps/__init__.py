"""Raw pings turned into visits and the legs between them, and both matched to stops."""

from itt_core.gps.files import observe_files
from itt_core.gps.generated import demo_pings, demo_stops, generate_pings
from itt_core.gps.matching import match_legs, match_visits
from itt_core.gps.observations import Observations, observe, track
from itt_core.gps.places import learn_service_times, propose_stops
from itt_core.gps.rules import VisitRules

__all__ = [
    "Observations",
    "VisitRules",
    "demo_pings",
    "demo_stops",
    "generate_pings",
    "learn_service_times",
    "match_legs",
    "match_visits",
    "observe",
    "observe_files",
    "propose_stops",
    "track",
]
