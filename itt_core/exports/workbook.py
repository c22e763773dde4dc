"""An Excel workbook: a summary, and a sheet to print for each driver."""

import io
import re
from collections.abc import Sequence

import pandas as pd
import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from itt_core.advice.facts import describe_simulation
from itt_core.advice.recommendation import Recommendation
from itt_core.evaluation.timetable import route_totals, timetable
from itt_core.figures.tables import unserved_table
from itt_core.model.clock import DAY, format_clock
from itt_core.project.state import Project
from itt_core.project.words import window_text

_NAVIGATE = "https://www.google.com/maps/dir/?api=1&destination={:.6f},{:.6f}"
_A4 = 9
_CELL = {"valign": "vcenter", "bottom": 1, "bottom_color": "#CCCCCC", "align": "left"}
_STYLES = {
    "title": {"bold": True, "font_size": 15},
    "note": {"text_wrap": True, "valign": "top"},
    "head": {**_CELL, "bold": True, "bg_color": "#E8EEF3", "text_wrap": True},
    "text": {**_CELL, "text_wrap": True},
    "clock": {**_CELL, "num_format": "[hh]:mm"},
    "whole": {**_CELL, "num_format": "#,##0"},
    "share": {**_CELL, "num_format": "0%"},
    "link": {**_CELL, "font_color": "#0563C1", "underline": 1},
}

# A column's heading, width, style and values.
Column = tuple[str, int, str, Sequence[object] | pd.Series]


def workbook_bytes(project: Project, recommendation: Recommendation) -> bytes:
    outcome, settings = recommendation.pick.outcome, project.settings
    totals, stops = route_totals(outcome), timetable(outcome, settings.confidence)
    book = _Book()

    notes = [
        recommendation.headline,
        recommendation.reason,
        *recommendation.details,
        describe_simulation(outcome),
    ]
    notes += ["The log behind this plan is generated."] * project.dataset.origin.generated
    notes += [f"Not served: {name}, {why}." for name, why in unserved_table(outcome).to_numpy()]
    book.add_sheet("Summary", project.name, notes, _summary_columns(totals, settings.currency))

    for number, route in enumerate(totals.itertuples()):
        rows = stops[stops["route"] == number]
        notes = [
            f"Leave {outcome.problem.stops.depot.label} at {format_clock(route.departure)}; "
            f"back at about {format_clock(route.back)}. Service starts within the promised times "
            f"on {settings.confidence:.0%} of simulated days.",
            *(f"Take the break after stop {at}." for at in rows["position"][rows["rest"]]),
        ]
        book.add_sheet(route.vehicle, route.vehicle, notes, _driver_columns(rows))
    return book.close()


def _summary_columns(totals: pd.DataFrame, currency: str) -> list[Column]:
    return [
        ("Vehicle", 24, "text", totals["vehicle"]),
        ("Stops", 10, "whole", totals["stops"]),
        ("Leaves", 10, "clock", totals["departure"] / DAY),
        ("Back", 10, "clock", totals["back"] / DAY),
        ("Load", 10, "text", totals["load"]),
        ("km (estimated)", 15, "whole", totals["km"].where(totals["km"] > 0)),
        (f"Cost ({currency})", 12, "whole", totals["cost"].where(totals["cost"] > 0)),
    ]


def _driver_columns(rows: pd.DataFrame) -> list[Column]:
    places = zip(rows["lat"], rows["lon"], strict=True)
    return [
        ("No.", 5, "whole", rows["position"]),
        ("Stop", 30, "text", rows["name"]),
        ("Id", 9, "text", rows["stop"]),
        ("Window", 13, "text", list(map(window_text, rows["window_start"], rows["window_end"]))),
        ("Arrival", 8, "clock", rows["arrival"] / DAY),
        ("Promised", 13, "text", list(map(window_text, rows["promise_from"], rows["promise_to"]))),
        ("On time", 8, "share", rows["on_time"]),
        ("Load", 6, "text", rows["demand"]),
        ("Map", 9, "link", [None if pd.isna(a + b) else _NAVIGATE.format(a, b) for a, b in places]),
    ]


class _Book:
    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._styles = {name: self._book.add_format(style) for name, style in _STYLES.items()}

    def add_sheet(self, name: str, title: str, notes: list[str], columns: list[Column]) -> None:
        sheet = self._book.add_worksheet(self._free_name(name))
        sheet.write_string(0, 0, title, self._styles["title"])
        line_length = sum(width for _, width, _, _ in columns)
        for row, note in enumerate(notes, start=1):
            sheet.merge_range(row, 0, row, len(columns) - 1, "", self._styles["note"])
            sheet.write_string(row, 0, note, self._styles["note"])
            # Excel does not fit a merged row to its text.
            sheet.set_row(row, 15 * (1 + len(note) // line_length) + 2)
        top = len(notes) + 2
        for column, (heading, width, style, values) in enumerate(columns):
            sheet.set_column(column, column, width)
            sheet.write_string(top, column, heading, self._styles["head"])
            for row, value in enumerate(values, start=top + 1):
                self._write(sheet, row, column, value, style)
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(top)
        sheet.hide_gridlines(2)

    def close(self) -> bytes:
        self._book.close()
        return self._file.getvalue()

    def _write(self, sheet: Worksheet, row: int, column: int, value: object, style: str) -> None:
        """Each by its type, so that no text is taken for a formula or a link."""
        if pd.isna(value):
            sheet.write_blank(row, column, None, self._styles["text"])
        elif style == "link":
            sheet.write_url(row, column, value, self._styles[style], "Navigate")
        elif isinstance(value, str):
            sheet.write_string(row, column, value, self._styles[style])
        else:
            sheet.write_number(row, column, value, self._styles[style])

    def _free_name(self, wanted: str) -> str:
        """Excel wants sheet names short, unique, and free of some punctuation."""
        name = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", wanted).strip()
        taken = {sheet.name.lower() for sheet in self._book.worksheets()}
        return name if len(name) <= 31 and name.lower() not in taken else f"Route {len(taken)}."
