"""Known customers: what a new list of orders leaves out is taken from the earlier lists."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from itt_core.model.geo import distance_m
from itt_core.model.stops import Stop, Stops
from itt_core.project.days import all_days
from itt_core.project.state import Project
from itt_core.project.words import counted, listed

# Two positions further apart than this are two places, whatever they are called.
SAME_PLACE_M = 150.0
# What a customer keeps. The fields of a group are taken together, if the new row has none of them.
_KEPT = {
    "position": ("lat", "lon"),
    "time window": ("window_start", "window_end", "window_start_2", "window_end_2"),
    "service time": ("service_min",),
}
_MOST_NAMES = 3


def with_what_is_known(project: Project, stops: Stops) -> tuple[Stops, tuple[str, ...]]:
    """The stops completed from the project's known customers, and a note that says so."""
    known = _KnownCustomers(_earlier_stops(project))
    by_id = not _is_numbered(stops)
    items, takers = [], defaultdict(list)
    for stop in stops:
        if earlier := known.find(stop, by_id):
            for what, names in _KEPT.items():
                if _has(earlier, names) and not _has(stop, names):
                    stop = replace(stop, **{name: getattr(earlier, name) for name in names})
                    takers[what].append(stop.label)
                    if what == "time window" and earlier.hard_window:
                        stop = replace(stop, hard_window=True)
        items.append(stop)
    kept = [f"the {what} of {_some(takers[what])}" for what in _KEPT if what in takers]
    note = f"Known customers keep what this list leaves out: {'; '.join(kept)}."
    return replace(stops, items=tuple(items)), (note,) if kept else ()


class _KnownCustomers:
    """Earlier stops by their name, their address and their id, the latest first."""

    def __init__(self, stops: list[Stop]) -> None:
        self._by_key: dict[tuple[str, str], list[Stop]] = defaultdict(list)
        latest: dict[object, Stop] = {}
        for stop in reversed(stops):
            latest.setdefault((stop.id, stop.name, stop.address, stop.lat, stop.lon), stop)
        for stop in latest.values():
            for key in (("id", _plain(stop.id)), *_texts(stop).items()):
                self._by_key[key].append(stop)

    def find(self, stop: Stop, by_id: bool) -> Stop | None:
        """The latest earlier stop that is surely the same customer."""
        texts = _texts(stop)
        if "address" in texts and stop.lat is None:
            texts.pop("name", None)  # A known name at a new address may be another branch.
        keys = [("id", _plain(stop.id))] * by_id + list(texts.items())
        for key in keys:
            found = (each for each in self._by_key.get(key, ()) if _may_be_same(stop, each))
            latest = next(found, None)
            # A name that was used at two places, such as a chain's, tells nothing.
            if latest and (key[0] == "id" or all(_may_be_same(latest, each) for each in found)):
                return latest
        return None


def _earlier_stops(project: Project) -> list[Stop]:
    stops = list(project.customers)
    for day in all_days(project):
        stops += day.stops or ()
    return stops


def _is_numbered(stops: Stops) -> bool:
    """Whether the ids just count the rows, as in 1, 2, 3, and so mean another customer each day."""
    ids = [stop.id for stop in stops.customers]
    numbers = [int(each) for each in ids if each.isdecimal() and len(each) < 10]
    return len(numbers) == len(ids) and max(numbers, default=0) <= len(stops) + 1


def _may_be_same(one: Stop, other: Stop) -> bool:
    theirs = _texts(other)
    if any(theirs.get(field, text) != text for field, text in _texts(one).items()):
        return False
    if one.lat is None or one.lon is None or other.lat is None or other.lon is None:
        return True
    return bool(distance_m(one.lat, one.lon, other.lat, other.lon) <= SAME_PLACE_M)


def _texts(stop: Stop) -> dict[str, str]:
    texts = {"name": _plain(stop.name), "address": _plain(stop.address)}
    return {field: text for field, text in texts.items() if text}


def _plain(text: str) -> str:
    return " ".join(text.casefold().replace(",", " ").split())


def _has(stop: Stop, names: Iterable[str]) -> bool:
    return any(getattr(stop, name) is not None for name in names)


def _some(labels: list[str]) -> str:
    rest = len(labels) - _MOST_NAMES
    return listed([*labels[:_MOST_NAMES], counted(rest, "other stop")] if rest > 0 else labels)
