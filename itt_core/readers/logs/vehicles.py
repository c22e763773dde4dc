"""A name for the vehicle of a sheet that has no column for it."""

import re
from pathlib import PurePosixPath

from itt_core.readers.formats.sheet import Sheet

# Dates, times and counters, which differ between one tracker's files.
_SERIAL = re.compile(
    r"(?<!\d)(?:(?:19|20)\d\d[-_.]?[01]\d(?:[-_.]?[0-3]\d)?|\d\d[-_.]\d\d[-_.](?:\d\d){1,2})"
    r"(?:[-_T ]?\d\d(?:[-_.:h]?\d\d){1,2}Z?)?(?!\d)"
    r"|(?<![a-z])(?:(?:day|part|week|page)[-_ ]?\d+|(?:mon|tues|wednes|thurs|fri|satur|sun)day)"
    r"|\(\d+\)",
    re.IGNORECASE,
)
_SAYS_NOTHING = re.compile(
    r"(?:track(?:s| \d+)?|logs?|gps|route|doc|data|downloads)?", re.IGNORECASE
)


def vehicle_of(sheet: Sheet) -> str:
    """Return the name in the sheet's title, else that of its file, folder or track, less dates.

    So `van1-2026-03-02.gpx` and `van1/2026-03-03.gpx` are one vehicle, read together or not.
    """
    stem = PurePosixPath(sheet.file.name.removesuffix(".gz")).stem
    given = (stem, sheet.file.folder, sheet.track)
    names = (_SERIAL.sub("", name).strip("-_. ") for name in given)
    name = next((name for name in names if not _SAYS_NOTHING.fullmatch(name)), "vehicle")
    tab = re.sub(r"(?i)^(sheet|tabelle|feuille?|hoja)\s*\d*$", "", _SERIAL.sub("", sheet.tab))
    return sheet.vehicle or f"{name} {tab}".strip("-_. ")
