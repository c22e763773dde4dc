"""What a header says: the roles it may name, and the unit of its cells."""

import re
import unicodedata
from functools import lru_cache

from itt_core.readers.cells.durations import unit_named
from itt_core.readers.columns.roles import ROLES
from itt_core.readers.options import DurationUnit

_BRACKETS = r"[(\[].*?[)\]]"
_OTHER_UNITS = frozenset(["utc", "gmt", "local", "deg", "degrees", "kg", "km", "ms", "in"])
_LONGEST_HEADER = 80


def words(header: str) -> list[str]:
    """`fixTime (UTC)` as fix, time, utc."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKD", header))
    return re.findall(r"[^\W_]+", re.sub(r"[\u0300-\u036f]", "", spaced).lower())


@lru_cache(maxsize=4096)
def _keys(header: str) -> tuple[str, ...]:
    """The header without signs: whole, without what is in brackets, and without its unit."""
    if len(header) > _LONGEST_HEADER:
        return ()
    bare = words(re.sub(_BRACKETS, " ", header))
    keys = ["".join(words(header)), "".join(bare)]
    while len(bare) > 1 and (bare[-1] in _OTHER_UNITS or unit_named(bare[-1])):
        bare.pop()
    return (*keys, "".join(bare[1:] if bare[:1] == ["utc"] else bare))


def rank(header: str, role: str) -> int | None:
    """How likely the header is to name the role, 0 at best; None if it does not."""
    keys = _keys(header)
    if role.replace("_", "") in keys:
        return 0
    if not any(map(_any_name(role).fullmatch, keys)):
        return None
    names = enumerate(ROLES[role].names.split(), 1)
    return next(at for at, name in names if any(re.fullmatch(name, key) for key in keys))


@lru_cache
def _any_name(role: str) -> re.Pattern[str]:
    return re.compile(ROLES[role].names.replace(" ", "|"))


def role_named(header: str, role: str) -> bool:
    return rank(header, role) is not None


def perhaps_named(header: str, role: str) -> bool:
    return any(key and re.fullmatch(ROLES[role].perhaps, key) for key in _keys(header))


def is_known(header: str) -> bool:
    return any(map(_every_name().fullmatch, _keys(header)))


@lru_cache
def _every_name() -> re.Pattern[str]:
    return re.compile("|".join(role.names.replace(" ", "|") for role in ROLES.values()))


def duration_unit(header: str) -> DurationUnit | None:
    """The unit in `duration_s`, `Duration (minutes)` or `Driving time [h:mm]`."""
    if clock := re.search(r"\b(?:(h)h?|mm?):(?:mm|ss)\b", header.lower()):
        return "hours" if clock[1] else "minutes"
    return next(filter(None, map(unit_named, reversed(words(header)))), None)
