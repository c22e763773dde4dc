"""A file of the vehicles that may not serve each stop, with a row for each pair."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date

from itt_core.model.errors import InputError
from itt_core.model.ids import id_finder
from itt_core.model.loads import as_names
from itt_core.model.stops import Stops
from itt_core.readers.columns.names import says
from itt_core.readers.options import AUTOMATIC, ReadOptions
from itt_core.readers.report import listing
from itt_core.readers.sources import Source
from itt_core.readers.stop_lists.days import date_in
from itt_core.readers.stop_lists.reading import MAX_ROWS
from itt_core.readers.tables.form import read_form


@dataclass(frozen=True)
class Barred:
    """Rows of (day, stop, vehicle) from `file`. A row with no day holds on every day."""

    file: str
    rows: tuple[tuple[str, str, str], ...]

    def applied(self, stops: Stops, day_name: str, day: date | None) -> tuple[Stops, list[str]]:
        """One day's stops with these vehicles barred, and notes on rows that fit no stop."""
        is_today = {
            label: not (label and day_name)
            or label == day_name
            or (day is not None and day in (date_in(label, True), date_in(label, False)))
            for label, _, _ in self.rows
        }
        find, unknown = id_finder(stops.ids), {}
        barred: dict[str, list[str]] = defaultdict(list)
        for label, stop_id, vehicles in self.rows:
            if is_today[label] and (found := find(stop_id)):
                barred[found] += as_names(vehicles)
            elif is_today[label]:
                unknown[stop_id] = True
        items = []
        for stop in stops:
            # Further orders of one customer have its id with a number in brackets.
            own = barred[stop.id] or barred[stop.id.rpartition(" (")[0]]
            items.append(replace(stop, barred=tuple(dict.fromkeys([*stop.barred, *own]))))
        note = f"{self.file} names stops that are not on this list: {listing(list(unknown), 5)}."
        return replace(stops, items=tuple(items)), [note] * bool(unknown)


def read_barred(source: Source, options: ReadOptions = AUTOMATIC) -> Barred:
    """Read rows of `stop` and `vehicle`, with a `date` if they hold for one day only."""
    form = read_form(source, "barred", options, MAX_ROWS, "Keep only the days to be planned.")
    if says(form.columns.headers["vehicle"], "allowed"):
        raise InputError(
            f"{form.name} lists vehicles that are allowed, not barred. Put those in a column "
            "called vehicles in the stop list."
        )
    for role in ("stop", "vehicle"):
        form.require(form.texts(role) != "", role, f"Give the {role}, or delete the row.")
    return Barred(form.name, tuple(zip(*map(form.texts, ("date", "stop", "vehicle")), strict=True)))
