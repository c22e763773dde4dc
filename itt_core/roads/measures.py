"""Speeds, heights, weights and durations as OpenStreetMap's tags write them.

Each function gives None for a value that states no number, such as `default` or `signals`.
"""

import re

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_KMH_PER_UNIT = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": 1.609, "knots": 1.852}
_METRES_PER_UNIT = {"": 1.0, "m": 1.0, "cm": 0.01, "ft": 0.3048}
_TONNES_PER_UNIT = {"": 1.0, "t": 1.0, "kg": 0.001, "st": 0.9072, "lt": 1.016, "lbs": 0.0004536}
# What a limit such as `DE:urban` usually stands for, whatever the country.
_IMPLIED_KMH = {
    "walk": 7.0,
    "living_street": 10.0,
    "urban": 50.0,
    "rural": 90.0,
    "nsl_single": 96.0,
    "nsl_dual": 112.0,
    "trunk": 100.0,
    "motorway": 125.0,
    "none": 135.0,
}


def speed_kmh(text: str) -> float | None:
    """`50`, `30 mph`, `DE:urban` or `DE:zone30`."""
    last = text.rpartition(":")[2]
    return _IMPLIED_KMH.get(last) or _amount(last.removeprefix("zone"), _KMH_PER_UNIT)


def height_m(text: str) -> float | None:
    """`3.5`, `3.5 m` or `11'6"`."""
    if imperial := re.fullmatch(rf"{_NUMBER}\s*(?:'|ft)\s*(?:{_NUMBER}\s*(?:\"|''|in)?)?", text):
        feet, inches = (float(part.replace(",", ".")) for part in imperial.groups("0"))
        return (feet * 12 + inches) * 0.0254
    return _amount(text, _METRES_PER_UNIT)


def weight_t(text: str) -> float | None:
    """`7.5`, `7500 kg`, `10 st` or `12000 lbs`."""
    return _amount(text, _TONNES_PER_UNIT)


def duration_s(text: str) -> float | None:
    """`20` (minutes), `01:30`, `01:30:00` or `PT1H30M`."""
    if re.fullmatch(r"\d{1,4}", text):
        return 60.0 * int(text) or None
    patterns = (r"(\d+):(\d\d)(?::(\d\d))?", r"PT(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?")
    for pattern in patterns:
        if parts := re.fullmatch(pattern, text):
            hours, minutes, seconds = map(float, parts.groups("0"))
            return 3600 * hours + 60 * minutes + seconds or None
    return None


def _amount(text: str, per_unit: dict[str, float]) -> float | None:
    """A number above 0 in one of the units. Of several, separated by `;`, the first counts."""
    found = re.fullmatch(rf"\s*{_NUMBER}\s*([a-z/]*)\s*", text.partition(";")[0].lower())
    if not found or found[2] not in per_unit:
        return None
    return float(found[1].replace(",", ".")) * per_unit[found[2]] or None
