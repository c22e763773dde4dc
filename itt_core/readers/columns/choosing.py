"""Which of a file's sheets hold the table that is asked for."""

from itt_core.model.errors import InputError
from itt_core.readers.columns.log_kinds import log_columns
from itt_core.readers.columns.mapping import Columns, check_choices, find_columns
from itt_core.readers.columns.names import says
from itt_core.readers.formats import SUFFIXES, sheets_of
from itt_core.readers.formats.sheet import Sheet
from itt_core.readers.options import ReadOptions
from itt_core.readers.sources import Source, files_in
from itt_core.readers.vocabulary import TABLES


def chosen_sheets(sheets: list[Sheet], options: ReadOptions, is_log: bool = False) -> list[Sheet]:
    """Those of one file that the options allow. A map file's track is its log."""
    sheets = [sheet for sheet in sheets if bool(sheet.track) == is_log] or sheets
    if options.sheet is None or not any(sheet.tab for sheet in sheets):
        return sheets
    named = [sheet for sheet in sheets if sheet.tab.casefold() == options.sheet.casefold()]
    if not named:
        raise InputError(
            f"{sheets[0].file.name} has nothing on a sheet {options.sheet}. "
            f"Choose from {', '.join(sheet.tab for sheet in sheets)}."
        )
    return named


def best_sheet(source: Source, table: str, options: ReadOptions) -> tuple[Columns, list[Sheet]]:
    """The sheet that fits the table best, and all the sheets that there are."""
    files = files_in(source, SUFFIXES)
    per_file = [sheets_of(file, options) for file in files]
    allowed = [
        sheet for sheets in per_file for sheet in chosen_sheets(sheets, options, table == "log")
    ]
    if not allowed:
        raise files[0].empty()
    check_choices(allowed, table, options)
    found = [
        log_columns(sheet, options) if table == "log" else find_columns(sheet, table, options)
        for sheet in allowed
    ]
    best = min(found, key=lambda each: (len(each.missing), _misnamed(each), -len(each.headers)))
    return best, [sheet for sheets in per_file for sheet in sheets]


def _misnamed(columns: Columns) -> int:
    """1 for a sheet that is called after another kind of table, -1 after its own, else 0."""
    kinds = [kind for kind, table in TABLES.items() if says(columns.sheet.tab, *table.called)]
    if not kinds or not TABLES[columns.kind].called:
        return 0
    return -1 if columns.kind in kinds else 1
