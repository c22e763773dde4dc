"""Ids that people have typed in more than one way."""

from collections import defaultdict
from collections.abc import Callable, Iterable


def loose_id(stop_id: str) -> str:
    """The id without what people vary: its letter case and its spaces."""
    return "".join(stop_id.casefold().split())


def id_finder(ids: Iterable[str]) -> Callable[[str], str | None]:
    """A function that finds an id among these: itself, or else the only one spelled like it."""
    spellings = defaultdict(list)
    for stop_id in ids:
        spellings[loose_id(stop_id)].append(stop_id)

    def find(given: str) -> str | None:
        alike = spellings.get(loose_id(given), [])
        return given if given in alike else alike[0] if len(alike) == 1 else None

    return find
