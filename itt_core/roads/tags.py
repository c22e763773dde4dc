"""What OpenStreetMap's tags allow a delivery vehicle, and how fast it drives on an empty road.

Tags that depend on the time of day (`*:conditional`) are not followed.
"""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

from itt_core.roads import measures

Tags = Mapping[str, str]

# Above this weight a vehicle is a heavy goods vehicle, to which `hgv` tags apply.
HGV_T = 3.5

# Free-flow km/h by class of road, where no limit is mapped.
ROAD_KMH = {
    "motorway": 90,
    "trunk": 80,
    "primary": 62,
    "secondary": 54,
    "tertiary": 40,
    "unclassified": 26,
    "residential": 25,
    "road": 20,
    "service": 15,
    "living_street": 10,
    "motorway_link": 45,
    "trunk_link": 40,
    "primary_link": 30,
    "secondary_link": 25,
    "tertiary_link": 20,
}
# These are driven, at a crawl, only where a tag lets motor vehicles in.
BY_PERMISSION = ("pedestrian", "track", "busway")
FERRIES = ("ferry", "shuttle_train")

_CRAWL_KMH = 10.0
_SHARE_OF_LIMIT = 0.8
_MAJOR = ("motorway", "trunk", "primary", "secondary", "tertiary")
_NO_STOPPING = ("motorway", "motorway_link", "trunk_link")
_ROUGH_KMH = {
    **dict.fromkeys(("unpaved", "gravel", "ground", "dirt", "grass", "pebblestone", "sett"), 40),
    **dict.fromkeys(("cobblestone", "unhewn_cobblestone"), 30),
    **dict.fromkeys(("earth", "sand", "mud", "very_bad"), 20),
    **dict.fromkeys(("horrible", "very_horrible"), 8),
}
_NOT_FOR_PASSING = ("alley", "driveway", "parking_aisle", "drive-through")

# The most specific key that is present decides.
_MODES = ("goods", "motorcar", "motor_vehicle", "vehicle")
_OPEN = {"yes", "permissive", "designated", "discouraged", "public"}
_LOCAL = {"destination", "delivery", "customers", "private", "permit", "residents", "unknown"}
_CLOSED = {
    *("no", "agricultural", "forestry", "emergency", "military", "official", "restricted"),
    *("psv", "bus", "taxi", "foot"),
}
_GATES = {"gate", "lift_gate", "swing_gate", "sliding_gate"}
_PASSABLE = {
    *("no", "entrance", "cattle_grid", "toll_booth", "border_control", "sally_port", "arch"),
    *("height_restrictor", "kerb", "bump_gate"),
}
_GATE_S, _SIGNAL_S = 60.0, 2.0


class WayRule(NamedTuple):
    """How a way is driven. A speed of 0 closes that direction.

    Vehicles heavier than `local_above_t` enter only to reach a stop. A way with a `reluctance`
    of 2 is chosen only where it saves half the time. `duration_s` is a ferry's crossing, or 0.
    """

    forward_kmh: float
    backward_kmh: float
    height_m: float
    weight_t: float
    local_above_t: float
    reluctance: float
    duration_s: float
    may_stop: bool
    major: bool


class NodeRule(NamedTuple):
    """What passing a barrier or a signal takes. A `weight_t` of 0 lets nothing through."""

    delay_s: float = 0.0
    height_m: float = math.inf
    weight_t: float = math.inf
    local_above_t: float = math.inf


def way_rule(tags: Tags) -> WayRule | None:
    """The rule for a way, or None if no delivery vehicle may drive it."""
    kind, ferry = tags.get("highway", ""), tags.get("route") in FERRIES
    access = [_access(tags, side) for side in (":forward", ":backward")]
    if not _is_driven(tags, kind, ferry):
        return None
    speeds = [
        _speed_kmh(tags, kind, side) if allowed and entry != "closed" else 0.0
        for side, allowed, entry in zip(
            (":forward", ":backward"), _directions(tags, kind), access, strict=True
        )
    ]
    if not any(speeds):
        return None
    off_the_ground = any(tags.get(key, "no") != "no" for key in ("bridge", "tunnel"))
    no_stopping = ferry or kind in _NO_STOPPING or tags.get("motorroad") == "yes"
    narrow = tags.get("lanes") == "1" and all(speeds)
    return WayRule(
        speeds[0],
        speeds[1],
        *_limits(tags, "local" in access),
        reluctance=2.0 if narrow or tags.get("service") in _NOT_FOR_PASSING else 1.0,
        duration_s=(ferry and measures.duration_s(tags.get("duration", ""))) or 0.0,
        may_stop=not (no_stopping or off_the_ground),
        major=kind.removesuffix("_link") in _MAJOR,
    )


def node_rule(tags: Tags) -> NodeRule:
    """The rule for a node that is a barrier, a traffic signal or has a limit."""
    barrier, access = tags.get("barrier", "no"), _access(tags)
    passable = barrier in _PASSABLE or barrier in _GATES or tags.get("bollard") == "rising"
    if barrier != "no" and (access == "closed" or not (passable or access)):
        return NodeRule(weight_t=0.0)
    delay_s = _GATE_S * (barrier in _GATES and access != "open")
    delay_s += _SIGNAL_S * (tags.get("highway") == "traffic_signals")
    local = barrier != "no" and (access == "local" or (barrier == "bollard" and not access))
    return NodeRule(delay_s, *_limits(tags, local))


def turn_rule(tags: Tags) -> tuple[str, float] | None:
    """A restriction's kind, such as `no_left_turn`, and the weight above which it applies."""
    exempt = {mode.strip() for mode in tags.get("except", "").split(";")}
    kind = _first(tags, *(f"restriction:{mode}" for mode in _MODES), "restriction")
    if kind and not exempt & {*_MODES, "delivery"}:
        return kind, 0.0
    kind = tags.get("restriction:hgv", "")
    return (kind, HGV_T) if kind else None


def _is_driven(tags: Tags, kind: str, ferry: bool) -> bool:
    invited = _access(tags, general=False) in ("open", "local")
    if ferry:
        return invited or not ("foot" in tags or "bicycle" in tags)
    if tags.get("area") == "yes" or "impassable" in (tags.get("smoothness"), tags.get("status")):
        return False
    if kind == "service":
        private = _first(tags, *_MODES, "access") == "private"
        return not private and tags.get("service") != "emergency_access"
    if kind in BY_PERMISSION:
        return invited or tags.get("access") in ("delivery", "destination")
    return kind in ROAD_KMH


def _access(tags: Tags, side: str = "", general: bool = True) -> str:
    """`open`, `local` (only to reach a stop), `closed`, or empty where no tag says."""
    for key in (*_MODES, "access") if general else _MODES:
        if text := tags.get(key + side) or tags.get(key):
            values = {value.strip() for value in text.split(";")}
            for access, words in (("open", _OPEN), ("local", _LOCAL), ("closed", _CLOSED)):
                if values & words:
                    return access
    return ""


def _directions(tags: Tags, kind: str) -> tuple[bool, bool]:
    """Whether a way may be driven in the order of its nodes, and against it."""
    oneway = _first(tags, *(f"oneway:{mode}" for mode in _MODES), "oneway")
    if not oneway and (kind == "motorway" or tags.get("junction") in ("roundabout", "circular")):
        oneway = "yes"
    if oneway == "reversible":  # its direction changes with the hour
        return False, False
    return oneway not in ("-1", "reverse"), oneway not in ("yes", "true", "1")


def _speed_kmh(tags: Tags, kind: str, side: str) -> float:
    limit = measures.speed_kmh(_first(tags, "maxspeed:advisory", f"maxspeed{side}", "maxspeed"))
    usual = ROAD_KMH.get(kind, _CRAWL_KMH)
    speed = _SHARE_OF_LIMIT * limit if limit and kind in ROAD_KMH else usual
    rough = (_ROUGH_KMH.get(tags.get(key, ""), speed) for key in ("surface", "smoothness"))
    return max(min(speed, *rough), 1.0)


def _limits(tags: Tags, local: bool) -> tuple[float, float, float]:
    """The greatest height and weight, and the weight above which only local traffic may pass."""
    height = _lowest(tags, measures.height_m, "maxheight", "maxheight:physical")
    keys = ("maxweight", "maxweightrating", "maxweight:hgv", "maxweightrating:hgv")
    weight, local_above = _lowest(tags, measures.weight_t, *keys), math.inf
    exemptions = " ".join(tags.get(f"{key}:conditional", "") for key in keys)
    lifted = "none" in (tags.get("maxweight:destination"), tags.get("maxweight:delivery"))
    if lifted or "destination" in exemptions or "delivery" in exemptions:
        weight, local_above = math.inf, weight
    if tags.get("hgv") in _CLOSED:
        weight = min(weight, HGV_T)
    elif tags.get("hgv") in _LOCAL:
        local_above = min(local_above, HGV_T)
    return height, weight, 0.0 if local else local_above


def _lowest(tags: Tags, read: Callable[[str], float | None], *keys: str) -> float:
    return min((read(tags[key]) or math.inf for key in keys if key in tags), default=math.inf)


def _first(tags: Tags, *keys: str) -> str:
    return next((tags[key] for key in keys if key in tags), "")
