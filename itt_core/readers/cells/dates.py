"""One date with its time of day, in the spellings of people and programs."""

import re
import unicodedata
from datetime import datetime, timedelta
from functools import lru_cache

from itt_core.readers.cells.text import plain

# How the months start in English, German, French, Spanish, Italian, Portuguese and Dutch.
_MONTHS = (
    *("jan|ene|gen", "fe[bv]", "ma?e?r", "a[pbv]r", "ma[yig]|mei", "jun|juin|giu"),
    *("jul|juil|lug", "aug|aou|ago", "se[pt]", "o[cktu]t", "nov", "d[ei][cz]"),
)
_FILLERS = frozenset(["t", "at", "um", "de", "a", "uhr", "h", "st", "nd", "rd", "th"])
# Hours east of UTC. Abbreviations that several zones share, such as CST, count as local time.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "mez": 1, "cest": 2}
_ZONES |= {"mesz": 2, "eet": 2, "eest": 3, "edt": -4, "est": -5, "mdt": -6, "mst": -7}
_ZONES |= {"pdt": -7, "pst": -8}
_LOCAL_ZONES = "[a-z]{1,2}[sd]t"

_AFTER_CLOCK = (
    r"(?:\s*(?P<half>[ap])\.?\s?m\b\.?)?"
    rf"(?:\s*(?P<zone>{'|'.join(_ZONES)}|{_LOCAL_ZONES})(?![a-z]))?"
    r"(?:\s*(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?(?![\d:./-]))?"
    r"(?:\s*[(\[].*[)\]]|\s+utc)?"
)
_CLOCKS = [
    re.compile(rf"(?P<h>{hour})(?P<m>[0-5]\d){second}(?:[.,:](?P<part>\d+))?(?!\d){_AFTER_CLOCK}")
    for hour, second in (
        (r"(?<![\d+:])\d\d?[:h]", r"(?::(?P<s>[0-5]\d))?"),
        (r"(?<=[\d,][ t_])\d\d?[.-]", r"(?:[.-](?P<s>[0-5]\d))?(?![.-]\d{4})"),
        (r"(?<=\d{8})[ t_-]?\d\d", r"(?P<s>[0-5]\d)?"),
    )
]
# A day and a month with no year, alone or before a time of day.
NO_YEAR = (
    r"^\s*(?P<day>\d\d?[-/]\d\d?|\d\d?\.\d\d?\.|\d\d?\.?[- ][A-Za-zäéû]{3,9}\.?"
    r"|[A-Za-z]{3,9}\.? \d\d?)(,?\s+\d\d?:\d\d|\s*$)"
)
_EASTERN_HALF = re.compile(r"(上午|午前|오전|下午|午後|오후)\s*([\d:]+)")


def short_date_pattern(role: str) -> str | None:
    """What finds a `date` such as 26-03-02 in the cells of a role, if they may hold dates.

    Among times it must stand before a time of day, since 08.10.15 may be one itself.
    """
    start = r"(?P<before>^|\s)(?P<date>\d\d[-/.]\d\d?[-/.]\d\d?)"
    if role.endswith("date"):
        return rf"{start}(?P<after>$|\D)"
    is_time = role.startswith(("timestamp", "departure", "arrival", "window", "ready"))
    return rf"{start}(?P<after>\.?,?[ T_]+\d)" if is_time else None


@lru_cache(maxsize=2**14)
def moment(cell: str, day_first: bool | None) -> tuple[datetime | None, bool]:
    """The time, and whether the cell states its offset, in which case the time is UTC.

    Unless `day_first` is given, 03/04/2026 is no time. 03.04.2026 is 3 April wherever it is used.
    """
    text = _EASTERN_HALF.sub(_western_half, plain(cell))
    clock = next(filter(None, (pattern.search(text) for pattern in _CLOCKS)), None)
    day = _day(f"{text[: clock.start()]} {text[clock.end() :]}" if clock else text, day_first)
    if day is None or clock is None:
        return day, False
    hour = int(clock["h"].strip(":h.-_ t"))
    if hour > (12 if clock["half"] else 24):
        return None, False
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"] == "p")
    seconds = float(f"{clock['s'] or 0}.{clock['part'] or 0}")
    at = day + timedelta(hours=hour, minutes=int(clock["m"]), seconds=seconds)
    if clock["sign"]:
        east = timedelta(hours=int(clock["hours"]), minutes=int(clock["minutes"] or 0))
        return (at - east if clock["sign"] == "+" else at + east), True
    if clock["zone"] in _ZONES:
        return at - timedelta(hours=_ZONES[clock["zone"]]), True
    return at, False


def _western_half(found: re.Match[str]) -> str:
    return f"{found[2]} {'am' if found[1] in ('上午', '午前', '오전') else 'pm'}"


def _day(text: str, day_first: bool | None) -> datetime | None:
    text = re.sub(r"(?<!\d)(?=\d\d ?[年년])", "20", text)
    text = unicodedata.normalize("NFKD", re.sub("[年月日년월일]", " ", text))
    text = re.sub(r"[\u0300-\u036f]", "", text)
    text = re.sub(r"^\s*(\d{4})(\d\d)(\d\d)\b", r"\1-\2-\3", text)
    figures = re.findall(r"[0-9]+", text)
    if len(figures) == 2:
        words = [word for word in re.findall(r"[^\W\d_]+", text) if word not in _FILLERS]
        # The last word that fits, since a weekday may come first and start alike.
        months = [n for w in words for n, start in enumerate(_MONTHS, 1) if re.match(start, w)]
        year, day = figures if len(figures[0]) == 4 else figures[::-1]
        return _date(year, months[-1], day) if months else None
    unknown = set(re.findall(r"[^\W\d_]+", re.sub(r"^\D*", "", text))) - _FILLERS
    if len(figures) != 3 or unknown:
        return None
    first, second, third = figures
    if len(first) == 4:
        return _date(first, second, third)
    if day_first is None and not re.search(r"\d\. ?\d+\.", text):
        return None
    return _date(third, first, second) if day_first is False else _date(third, second, first)


def _date(year: str, month: str | int, day: str) -> datetime | None:
    if len(year) == 2:
        year = ("20" if year < "70" else "19") + year
    try:
        return datetime(int(year), int(month), int(day)) if 1800 < int(year) < 3000 else None
    except (ValueError, OverflowError):
        return None
