"""NMEA 0183 sentences: RMC, or where a logger writes none, GGA with the date from ZDA."""

import re
from collections.abc import Iterator
from functools import reduce
from itertools import count
from operator import xor

from itt_core.model.errors import InputError
from itt_core.readers.formats.encoding import utf8_chunks
from itt_core.readers.formats.sheet import Block, Sheet
from itt_core.readers.options import ReadOptions
from itt_core.readers.sources import File

_SENTENCE = re.compile(r"\$([A-Z]{2}(RMC|GGA|ZDA),[^*$\r]*)(?:\*([0-9A-Fa-f]{2}))?")

_HEADERS = ("time (UTC)", "lat", "lon", "valid", "sentence")
_MOST_FIELDS = 10


def read_nmea(file: File, options: ReadOptions) -> list[Sheet]:
    fixes: dict[str, dict[int, tuple[str, ...]]] = {"RMC": {}, "GGA": {}}
    faults, day = {}, ""
    for line, sentence in _sentences(file, options):
        body, kind, checksum = sentence.groups()
        cells = [*body.split(","), *[""] * _MOST_FIELDS]
        if checksum and reduce(xor, body.encode()) != int(checksum, 16):
            faults[line] = "wrong checksum"
        if kind == "RMC":
            fix = _time(_date(cells[9]), cells[1]), *_position(cells[3:7]), cells[2]
            fixes[kind][line] = (*fix, sentence[0])
        elif kind == "GGA" and not fixes["RMC"]:
            fixes[kind][line] = _time(day, cells[1]), *_position(cells[2:6]), cells[6], sentence[0]
        elif kind == "ZDA" and line not in faults:
            day = f"{cells[4]}-{cells[3]}-{cells[2]}"
    if not (fixes["RMC"] or day):
        raise InputError(f"{file.name} holds no dates. Set the logger to write RMC sentences.")
    rows = fixes["RMC"] or fixes["GGA"]
    return [Sheet(file, Block.of(_HEADERS, list(rows.values()), rows, faults))]


def _sentences(file: File, options: ReadOptions) -> Iterator[tuple[int, re.Match[str]]]:
    numbers, done = count(1), 0
    for chunk in utf8_chunks(file, options.encoding, []):
        for line, number in zip(chunk.decode().split("\n")[:-1], numbers, strict=False):
            if sentence := _SENTENCE.search(line):
                yield number, sentence
        file.on_read((done := done + len(chunk)) / file.size)


def _date(ddmmyy: str) -> str:
    century = 19 if ddmmyy[4:] >= "80" else 20
    return ddmmyy and f"{century}{ddmmyy[4:]}-{ddmmyy[2:4]}-{ddmmyy[:2]}"


def _time(day: str, hhmmss: str) -> str:
    return day and hhmmss and f"{day}T{hhmmss[:2]}:{hhmmss[2:4]}:{hhmmss[4:]}Z"


def _position(cells: list[str]) -> tuple[str, str]:
    return _degrees(*cells[:2]), _degrees(*cells[2:])


def _degrees(ddmm: str, side: str) -> str:
    try:
        degrees, minutes = divmod(float(ddmm), 100)
    except ValueError:
        return ddmm
    return f"{'-' if side in ('S', 'W') else ''}{degrees + minutes / 60:.8f}"
