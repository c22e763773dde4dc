"""A log's times and positions told by their cells, where the headers do not settle them.

Where the cells leave a real choice, the result carries a question and no guess.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from itt_core.model.errors import AmbiguousInputError
from itt_core.readers.cells.text import matches
from itt_core.readers.cells.timestamps import in_either_order
from itt_core.readers.columns import content
from itt_core.readers.columns.mapping import Columns
from itt_core.readers.columns.names import meanings, says
from itt_core.readers.columns.roles import TIME_ROLES, TRIP_ENDS
from itt_core.readers.columns.vehicle_column import may_name_vehicles, vehicle_column
from itt_core.readers.options import ReadOptions

# A server has most fixes within this time. A stay or a drive takes longer.
_RECEIPT = np.timedelta64(60, "s")
_HOUR = np.timedelta64(1, "h")
_MOST_ROWS = 0.95
_NO_HALF_NEEDED = r"(?i)(^|[ T])(00?|1[3-9]|2\d):|\d\s*[ap]\.?m|(z|[-+]\d\d:?\d\d)$"


def with_guesses(named: Columns, options: ReadOptions) -> Columns:
    """Return the columns with the roles that their cells show, or with a question."""
    is_drives = named.kind in ("legs", "trips")
    steps = (_drive_times, _drive_ends) if is_drives else (_position, _time, _half_of_day)
    columns = named
    for step in (*steps, _date):
        columns = step(columns, options)
    return columns if columns.missing or is_drives else _vehicle(columns, options)


def _vehicle(columns: Columns, options: ReadOptions) -> Columns:
    """A header such as `Foo id` names the vehicle only if the rows bear it out."""
    if "vehicle" in dict(options.columns):
        return columns
    if header := columns.headers.get("vehicle"):
        if not _is_some_id(header):
            return columns
        columns = _without(columns, "vehicle")
    free = _free(columns)
    if header := vehicle_column(columns, free):
        return _taking(columns, {"vehicle": header}, options)
    if columns.kind == "pings":
        return columns
    # Visits lie too far apart in time for a mix of vehicles to show as jumps.
    ids = [
        header
        for header, cells in free.items()
        if (_is_some_id(header) and content.looks_like("repeats", cells))
        or (
            not any(meanings(header))
            and len(cells.unique()) > 1
            and may_name_vehicles(header, cells)
        )
    ]
    answers = [{"vehicle": header} for header in (*ids, "")] if ids else []
    return _choosing(columns, answers, "which vehicle a row is of", options)


def _is_some_id(header: str) -> bool:
    """Whether the header is the id or the name of something that the vocabulary does not know."""
    known = [word for word in meanings(header) if word]
    return len(known) < len(meanings(header)) and says(header, "key", "name") and len(known) == 1


def _position(columns: Columns, options: ReadOptions) -> Columns:
    if "lat" in dict(options.columns) or "lon" in dict(options.columns):
        return columns
    if columns.is_tied("lat") and not all(meanings(columns.headers["lat"])):
        columns = _without(columns, "lat", "lon")
    if columns.headers.keys() & {"lat", "lon"}:
        return columns
    pairs = content.positions_among(_free(columns))
    answers = [dict(zip(("lat", "lon"), pair, strict=True)) for pair in pairs]
    return _choosing(columns, answers, "where the vehicle was", options)


def _time(columns: Columns, options: ReadOptions) -> Columns:
    if columns.kind == "visits" or "timestamp" in dict(options.columns):
        return columns
    if header := columns.headers.get("timestamp"):
        if _is_days(columns.sample["timestamp"]) or _is_doubtful(columns):
            finer = _time(_without(columns, "timestamp"), options)
            return finer if finer.question or "timestamp" in finer.headers else columns
        # `timestamp` is our own name for the role, but beside a fix's time it is the server's.
        free = _free(columns)
        own = [h for h in columns.rivals("timestamp") if says(h, "fix", "gps")]
        own = content.times_among({h: free[h] for h in own if matches(free[h], "[-/:]").any()})
        if own and not says(header, "fix", "gps", "delivery", "scanned"):
            return replace(columns, headers=columns.headers | {"timestamp": own[0]})
        return columns
    free = _free(columns)
    times = _moments_among(free)
    # In a folder, a file with nothing but times of day is more likely a list of orders.
    if not times and (
        content.times_among(free) or "date" in columns.headers or not columns.sheet.file.listed
    ):
        times = content.clocks_among(free)
    times = [h for h in times if not _is_receipt(h, times, free)]
    if len(times) == 2 and (pair := _in_time_order(times, free)) and pair[2] <= _RECEIPT:
        times = [pair[0]]
    answers = [{"timestamp": header} for header in times]
    return _choosing(columns, answers, "when the vehicle was there", options)


def _half_of_day(columns: Columns, options: ReadOptions) -> Columns:
    """A column of AM and PM completes the times, unless those have it or pass 12 by themselves."""
    if "timestamp" not in columns.headers or "am_pm" in dict(options.columns):
        return columns
    columns = _without(columns, "am_pm")
    clocks = columns.sample["timestamp"]
    halves = [h for h, cells in _free(columns).items() if content.looks_like("halves", cells)]
    if not halves or not matches(clocks, ":").any() or matches(clocks, _NO_HALF_NEEDED).any():
        return columns
    # A column for the shift says AM and PM too, but then no time looks like 2:30 PM.
    is_needed = matches(clocks, r"(^|[ T])0?[1-9]:") & matches(_free(columns)[halves[0]], "(?i)p")
    if not (is_needed.any() or re.search(r"(?i)a\.?m.*p\.?m|meridiem", halves[0])):
        return columns
    return _taking(columns, {"am_pm": halves[0]}, options)


def _is_doubtful(columns: Columns) -> bool:
    """Whether the time's header has unknown words, and none that tells it from other times."""
    header = columns.headers["timestamp"]
    is_telling = says(header, "fix", "gps", "position", "recorded", "delivery", "scanned")
    return not (is_telling or all(meanings(header)))


def _date(columns: Columns, options: ReadOptions) -> Columns:
    """Times of day get their dates from the one column that holds nothing but dates."""
    start = columns.sample.get(TIME_ROLES[columns.kind][0])
    if start is None or "date" in columns.headers or not content.clocks_among({"": start}):
        return columns
    free = _free(columns)
    answers = [{"date": h} for h in content.times_among(free) if _is_days(free[h])]
    return _choosing(columns, answers, "the date", options)


def _drive_times(columns: Columns, options: ReadOptions) -> Columns:
    if columns.headers.keys() & {"departure", "arrival"}:
        return columns
    free = _free(columns)
    times = _moments_among(free)
    if "duration_s" in columns.headers:
        return _choosing(columns, [{"departure": h} for h in times], "the departure", options)
    if len(times) == 2 and (pair := _in_time_order(times, free)) and pair[2] > _RECEIPT:
        return _taking(columns, {"departure": pair[0], "arrival": pair[1]}, options)
    return columns


def _drive_ends(columns: Columns, options: ReadOptions) -> Columns:
    """Two positions are a drive's ends, but their order in the row does not say which is which."""
    placed = [end for end in ("origin", "destination") if f"{end}_lat" in columns.headers]
    if len(placed) == 2 or set(columns.missing) - {"origin", "destination"}:
        return columns
    pairs = content.positions_among(_free(columns))
    if len(placed) == len(pairs) == 1:
        roles = TRIP_ENDS[2:] if placed == ["origin"] else TRIP_ENDS[:2]
        # One that is simply called `lat` is where the vehicle was, as in a row of pings.
        if len(meanings(pairs[0][0])) > 1 and not says(pairs[0][0], "vehicle", "gps"):
            return _taking(columns, dict(zip(roles, pairs[0], strict=True)), options)
    if placed or len(pairs) != 2 or not columns.missing:
        return columns
    orders = ((*pairs[0], *pairs[1]), (*pairs[1], *pairs[0]))
    answers = [dict(zip(TRIP_ENDS, order, strict=True)) for order in orders]
    return _choosing(columns, answers, "where each drive starts", options)


def _choosing(
    columns: Columns, answers: Sequence[Mapping[str, str]], what: str, options: ReadOptions
) -> Columns:
    """Take the one answer, or ask which of several holds."""
    if len(answers) < 2:
        return _taking(columns, answers[0], options) if answers else columns
    choices = {
        " and ".join(dict.fromkeys(list(answer.values())[:2])) or "none": (
            *options.columns,
            *answer.items(),
        )
        for answer in answers
    }
    question = AmbiguousInputError(
        f"{columns.sheet.name} does not show which column says {what}: {', or '.join(choices)}.",
        "columns",
        choices,
    )
    return replace(columns, question=columns.question or question)


def _taking(columns: Columns, guesses: Mapping[str, str], options: ReadOptions) -> Columns:
    """Add the guesses, but for roles that the user has left unused."""
    new = {role: header for role, header in guesses.items() if (role, "") not in options.columns}
    return replace(columns, headers=columns.headers | new, guessed=(*columns.guessed, *new))


def _without(columns: Columns, *roles: str) -> Columns:
    return replace(columns, headers={r: h for r, h in columns.headers.items() if r not in roles})


def _free(columns: Columns) -> dict[str, pa.Array]:
    cells, taken = columns.sheet.sample.cells, columns.headers.values()
    return {header: cells[header] for header in columns.sheet.headers if header not in taken}


def _moments_among(columns: Mapping[str, pa.Array]) -> list[str]:
    """Columns of dates with a time of day. Plain numbers count only if nothing else tells it."""
    times = content.times_among(columns)
    days = [header for header in times if _is_days(columns[header])]
    if days and days == times and not content.clocks_among(columns):
        return _moments_among({h: cells for h, cells in columns.items() if h not in days})
    return [header for header in times if header not in days]


def _is_days(column: pa.Array) -> bool:
    """Whether the cells are whole days. Midnight in another zone is not 00:00, but it repeats."""
    at = _known(in_either_order(column))
    if not len(at) or (at == at.astype("M8[D]")).all():
        return bool(len(at))
    values = np.unique(at)
    on_the_hour = (values == values.astype("M8[h]")).all()
    return bool(on_the_hour and len(values) < len(at) / 2 and (np.diff(values) > 22 * _HOUR).all())


def _is_receipt(header: str, times: Sequence[str], cells: Mapping[str, pa.Array]) -> bool:
    """Whether the header speaks of a server, and another of the times is no later."""
    if not says(header, "receipt"):
        return False
    at, others = in_either_order(cells[header]), (h for h in times if not says(h, "receipt"))
    return any(np.mean(in_either_order(cells[other]) <= at) > 0.5 for other in others)


def _in_time_order(
    pair: Sequence[str], cells: Mapping[str, pa.Array]
) -> tuple[str, str, np.timedelta64] | None:
    """The earlier column, the later one and the usual time between, if their order is steady."""
    for first, second in (pair, pair[::-1]):
        lag = _known(in_either_order(cells[second]) - in_either_order(cells[first]))
        if len(lag) and np.mean(lag >= 0 * _HOUR) > _MOST_ROWS and np.median(lag) > 0 * _HOUR:
            return first, second, np.median(lag)
    return None


def _known(times: np.ndarray) -> np.ndarray:
    return times[~np.isnat(times)]
