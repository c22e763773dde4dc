"""The position and id of a stop list's columns that no name gave away, as with no header."""

from itt_core.readers.columns import content
from itt_core.readers.columns.content import Candidates


def guess_columns(kind: str, named: Candidates, free: Candidates) -> dict[str, str]:
    """Headers among the `free` columns, for roles that are not `named` yet."""
    if kind != "stops" or "lat" in named or "lon" in named:
        return {}
    pairs = content.positions_among(free)
    if len(pairs) != 1:
        return {}  # with several, any choice would be a guess
    found = dict(zip(("lat", "lon"), pairs[0], strict=True))
    others = {header: cells for header, cells in free.items() if header not in pairs[0]}
    ids = [] if named else content.ids_among(others)
    return found | ({"id": ids[0]} if ids else {})
