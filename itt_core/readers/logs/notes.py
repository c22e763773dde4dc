"""What a user should know about how a log was read."""

from collections.abc import Iterator, Sequence

import pandas as pd

from itt_core.readers.columns import content
from itt_core.readers.columns.mapping import Columns
from itt_core.readers.columns.names import says
from itt_core.readers.logs.pings import SKIPPED_HOUR
from itt_core.readers.logs.survey import Survey
from itt_core.readers.logs.vehicles import vehicle_of
from itt_core.readers.report import listing

FROM_SCANS = (
    "From delivery scans, a drive and a stay are seen only together: each leg runs from one scan "
    "to the next, and includes the stay at its end."
)


def log_notes(
    surveys: Sequence[Survey], skipped: Sequence[Columns], in_utc: bool, dropped: pd.DataFrame
) -> tuple[str, ...]:
    """Return each note once. `skipped` are the sheets that were not read as logs."""
    notes = [note for survey in surveys for note in _about_sheet(survey)]
    for each in skipped:
        cause = f". {each.question}" if each.question else ", as it is not a log."
        notes.append(f"{each.sheet.name} was left out{cause}")
    return tuple(dict.fromkeys([*notes, *_about_zones(surveys, in_utc, dropped)]))


def _about_sheet(survey: Survey) -> Iterator[str]:
    columns = survey.columns
    sheet, headers = columns.sheet, columns.headers
    yield from (*sheet.notes, *columns.notes, *survey.notes)
    if columns.kind == "scans":
        yield f"Rows were read as delivery scans, made at {headers['timestamp']}."
        yield FROM_SCANS
    if columns.kind == "visits":
        yield f"Rows were read as a stop report: each is a stay from {headers['arrival']} on."
    if columns.kind not in ("trips", "legs"):
        if "vehicle" not in headers:
            rows = "Pings" if columns.kind == "pings" else "Rows"
            yield f"{rows} that name no vehicle are filed under {vehicle_of(sheet)}."
    elif "origin_lat" in headers and not says(headers["origin_lat"], "from"):
        yield f"Drives were taken to start at {headers['origin_lat']}."
    if not any(role.endswith("lat") for role in headers):
        free = {h: sheet.sample.cells[h] for h in sheet.headers if h not in headers.values()}
        if unused := [h for pair in content.positions_among(free) for h in dict.fromkeys(pair)]:
            yield (
                f"These look like positions, and were not used: {listing(unused)}. "
                "To use them, say which column is which."
            )


def _about_zones(surveys: Sequence[Survey], in_utc: bool, dropped: pd.DataFrame) -> Iterator[str]:
    if in_utc:
        yield "Hours of the day are UTC. For local hours, give a time zone or stops with positions."
    for survey in surveys:
        used, found = survey.timezone, survey.axes.timezone
        if used:
            yield f"Hours of the day are local time in {used}."
        if found not in (used, None):
            yield f"The positions lie in the time zone {found}."
    if (dropped["reason"] == SKIPPED_HOUR).any():
        yield "Some times do not exist on the local clock. If the log is in UTC, say so."
