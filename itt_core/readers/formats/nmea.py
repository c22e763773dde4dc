"""NMEA 0183: a row for each moment that RMC, GGA or GLL sentences give a position for."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import reduce
from itertools import count
from operator import xor

from itt_core.readers.formats.encoding import utf8_chunks
from itt_core.readers.formats.sheet import NO_FIX, SIMULATED, Block, Sheet
from itt_core.readers.options import ReadOptions
from itt_core.readers.sources import File

_SENTENCE = re.compile(r"\$([A-OQ-Z][A-Z](RMC|GGA|GLL|ZDA),[^*$\r]*)(?:\*([0-9A-Fa-f]{2}))?")
_CLOCK = re.compile(r"([01]\d|2[0-3])([0-5]\d)([0-5]\d(?:\.\d+)?)", re.ASCII)
_HEADERS = ("time (UTC)", "lat", "lon", "sentence")
_MOST_FIELDS = 13
_GARBLED = "wrong checksum"
# For each sentence, the fields of its time, of its latitude, and of the marks for its quality.
_FIELDS = {"RMC": (1, 3, (12, 2)), "GGA": (1, 2, (6,)), "GLL": (5, 1, (7, 6)), "ZDA": (1, 1, ())}
_FAULTS = dict.fromkeys("VN0", NO_FIX) | dict.fromkeys("SM78", SIMULATED)
_DAY = timedelta(days=1)


@dataclass
class _Sentence:
    """`clock` is the time of day, and `day` the date if the sentence states one."""

    line: int
    kind: str
    clock: timedelta | None
    day: datetime | None
    cells: tuple[str, str, str]
    fault: str | None


def read_nmea(file: File, options: ReadOptions) -> list[Sheet]:
    """Read the fixes. If no sentence has a date, their times are times of day."""
    sentences = list(_sentences(file, options))
    stated = (s.day + s.clock for s in sentences if s.day and s.clock is not None and not s.fault)
    now = next(stated, None)
    fixes: list[tuple[str, _Sentence]] = []
    for sentence in sentences:
        time = ""
        if (clock := sentence.clock) is not None:
            at = _moment(clock, sentence.day, now)
            time = at.isoformat() + "Z" if at else (datetime.min + clock).time().isoformat()
            now = now if sentence.fault else at
        if sentence.kind == "ZDA":
            continue
        # Several sentences tell of one fix. If any says that it is unsound, it is.
        earlier = fixes[-1][1] if fixes and time and fixes[-1][1].clock == clock else None
        if (
            not earlier
            or earlier.kind == sentence.kind
            or _GARBLED in (earlier.fault, sentence.fault)
        ):
            fixes.append((time, sentence))
        else:
            earlier.fault = earlier.fault or sentence.fault
            if sentence.day:
                fixes[-1] = (time, earlier)
    rows = [(time, *fix.cells) for time, fix in fixes]
    faults = {fix.line: fix.fault for _, fix in fixes if fix.fault}
    block = Block.of(_HEADERS, rows, (fix.line for _, fix in fixes), faults)
    return [Sheet(file, block, track="track")]


def _moment(clock: timedelta, day: datetime | None, now: datetime | None) -> datetime | None:
    """A time of day without a date is the one nearest to `now`, so dates turn at midnight."""
    if day or not now:
        return day and day + clock
    at = datetime(now.year, now.month, now.day) + clock
    return at + round((now - at) / _DAY) * _DAY


def _sentences(file: File, options: ReadOptions) -> Iterator[_Sentence]:
    numbers, done = count(1), 0
    for chunk in utf8_chunks(file, options.encoding, []):
        for line, number in zip(chunk.decode().split("\n")[:-1], numbers, strict=False):
            if found := _SENTENCE.search(line):
                yield _parse(found, number)
        file.on_read((done := done + len(chunk)) / file.size)


def _parse(found: re.Match[str], line: int) -> _Sentence:
    body, kind, checksum = found.groups()
    fields = [*body.split(","), *[""] * _MOST_FIELDS]
    time, lat, marks = _FIELDS[kind]
    fault = next(filter(None, (_FAULTS.get(fields[at].strip()) for at in marks)), None)
    if checksum and reduce(xor, body.encode()) != int(checksum, 16):
        fault = _GARBLED
    clock = None
    if parts := _CLOCK.fullmatch(fields[time]):
        clock = timedelta(hours=int(parts[1]), minutes=int(parts[2]), seconds=float(parts[3]))
    cells = _degrees(*fields[lat : lat + 2]), _degrees(*fields[lat + 2 : lat + 4]), found[0]
    return _Sentence(line, kind, clock, _day(kind, fields), cells, fault)


def _day(kind: str, fields: list[str]) -> datetime | None:
    if kind == "RMC":
        day, month, year = fields[9][:2], fields[9][2:4], fields[9][4:]
        year = year and ("19" if year >= "80" else "20") + year
    elif kind == "ZDA":
        day, month, year = fields[2:5]
    else:
        return None
    try:
        return datetime(int(year), int(month), int(day)) if 1900 < int(year) < 3000 else None
    except (ValueError, OverflowError):
        return None


def _degrees(ddmm: str, side: str) -> str:
    """Decimal degrees, or nothing if the side of the globe is missing, as in a line cut short."""
    try:
        degrees, minutes = divmod(float(ddmm), 100)
    except ValueError:
        return ""
    if side not in ("N", "S", "E", "W") or minutes >= 60:
        return ""
    return f"{'-' if side in ('S', 'W') else ''}{degrees + minutes / 60:.8f}"
