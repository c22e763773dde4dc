"""What a header says: the roles it may name, and the unit of its cells."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache, lru_cache

from itt_core.readers.cells.durations import unit_named
from itt_core.readers.columns.roles import ROLES
from itt_core.readers.options import DurationUnit

_BRACKETS = r"[(\[].*?[)\]]"
_OTHER_UNITS = frozenset(["utc", "gmt", "local", "deg", "degrees", "kg", "km", "ms", "in"])
_LONGEST_HEADER = 80
_SURE_NAMES = "|".join(n for role in ROLES.values() for n in role.names.split() if n[0] != "?")
_compiled = cache(re.compile)


def words(header: str) -> list[str]:
    """`fixTime (UTC)` as fix, time, utc."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKD", header))
    return re.findall(r"[^\W_]+", re.sub(r"[\u0300-\u036f]", "", spaced).lower())


@lru_cache(maxsize=4096)
def _keys(header: str) -> tuple[str, ...]:
    """The header without signs: whole, without what is in brackets, and without its unit."""
    if len(header) > _LONGEST_HEADER or header[:1].isdigit():
        return ()
    bare = words(re.sub(_BRACKETS, " ", header))
    keys = ["".join(words(header)), "".join(bare)]
    while len(bare) > 1 and (bare[-1] in _OTHER_UNITS or unit_named(bare[-1])):
        bare.pop()
    return (*keys, "".join(bare[1:] if bare[:1] == ["utc"] else bare))


def rank(header: str, role: str, looks_right: Callable[[], bool] = lambda: False) -> int | None:
    """How likely the header is to name the role, 0 at best; None if it does not."""
    keys = _keys(header)
    if role.replace("_", "") in keys:
        return 0
    for at, name in enumerate(ROLES[role].names.split(), 1):
        fits = any(map(_compiled(name.removeprefix("?")).fullmatch, keys))
        if fits and (not name.startswith("?") or looks_right()):
            return at
    return None


def role_named(header: str, role: str) -> bool:
    return rank(header, role) is not None


def is_known(header: str) -> bool:
    return any(map(_compiled(_SURE_NAMES).fullmatch, _keys(header)))


def duration_unit(header: str) -> DurationUnit | None:
    """The unit in `duration_s`, `Duration (minutes)` or `Driving time [h:mm]`."""
    if clock := re.search(r"\b(?:(h)h?|mm?):(?:mm|ss)\b", header.lower()):
        return "hours" if clock[1] else "minutes"
    return next(filter(None, map(unit_named, reversed(words(header)))), None)
