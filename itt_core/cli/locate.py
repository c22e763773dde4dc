"""`itt locate`"""

from collections import Counter
from pathlib import Path
from typing import Annotated

import numpy as np
import pandas as pd
import typer

from itt_core.cli.reading import parse_columns, progress_printer, tell, with_remedy
from itt_core.cli.visit_flags import Output
from itt_core.exports.tables import write_csv
from itt_core.model.errors import AmbiguousInputError, InputError
from itt_core.project.roads import extract_finder
from itt_core.readers import ReadOptions
from itt_core.readers.cells.text import texts
from itt_core.readers.stop_lists.positions import stop_positions
from itt_core.readers.stop_lists.reading import MAX_ROWS
from itt_core.readers.stop_lists.rows import addresses_of
from itt_core.readers.tables.form import Form, read_form
from itt_core.roads.addresses.book import MATCHES, Finder, Found, look_up
from itt_core.roads.addresses.geocoder import WHAT_IS_SENT, Geocoder
from itt_core.roads.sources import named_source

_WRITTEN = ("lat", "lon", "match", "match_note")
_GIVEN = "The list gives this position."
_MOST_TOLD = 20


def locate(
    stops: Annotated[Path, typer.Argument(help="A stop list with addresses.")],
    roads: Annotated[str | None, typer.Option(help="An OpenStreetMap extract.")] = None,
    geocoder: Annotated[
        str | None, typer.Option(help=f"Your own Nominatim or Photon server. {WHAT_IS_SENT}")
    ] = None,
    stop_column: Annotated[list[str] | None, typer.Option(help="ROLE=HEADER. Repeat.")] = None,
    stop_sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook.")] = None,
    stop_encoding: Annotated[str | None, typer.Option(help="The text encoding.")] = None,
    output: Output = None,
) -> None:
    """Find a stop list's addresses, and write it back with lat, lon and match."""
    options = ReadOptions(
        columns=parse_columns(stop_column), sheet=stop_sheet, encoding=stop_encoding
    )
    try:
        form = read_form(stops, "stops", options, MAX_ROWS, "Split the list.")
        addresses = addresses_of(form)
        given = np.column_stack(stop_positions(form, [f"row {row}" for row in form.block.rows]))
    except AmbiguousInputError as question:
        raise InputError(with_remedy(question, prefix="stop-")) from None
    if not any(addresses):
        raise InputError(
            f"{form.name} has no addresses. Name their column with --stop-column address=HEADER."
        )

    placed = np.isfinite(given.sum(axis=1))
    asked = {text: text for text, has in zip(addresses, placed, strict=True) if text and not has}
    known = look_up(asked, {}, _finders(roads, geocoder, given[placed]), progress_printer())
    rows = _as_written(form)
    earlier = rows.get("match", pd.Series("", rows.index))
    found = [
        Found(match if match in MATCHES[:-1] else "exact", lat, lon, _GIVEN)
        if has
        else known.get(address, Found("none", remark="It has no address."))
        for address, (lat, lon), has, match in zip(addresses, given, placed, earlier, strict=True)
    ]
    _tell_matches(form, addresses, found)
    replaced = {*_WRITTEN, *(form.columns.headers.get(role) for role in ("lat", "lon"))}
    kept = rows[[header for header in rows if header not in replaced]]
    added = pd.DataFrame([(f.lat, f.lon, f.match, f.remark) for f in found], columns=_WRITTEN)
    write_csv(kept.join(added.astype({"lat": float, "lon": float})), output)


def _finders(roads: str | None, geocoder: str | None, near: np.ndarray) -> list[Finder]:
    source = named_source(roads) if roads else None
    if (source is None and geocoder is None) or (source and source.server):
        raise InputError(
            "Addresses are found in an extract, which an OSRM server does not offer. "
            "Give a file with --roads, or your own address server with --geocoder."
        )
    finders = [extract_finder(source, near, progress_printer())] if source else []
    if geocoder:
        server = Geocoder(geocoder)
        tell(f"Asking {server.name}. {WHAT_IS_SENT}")
        finders.append(server.find)
    return finders


def _as_written(form: Form) -> pd.DataFrame:
    cells = form.block.cells
    return pd.DataFrame({header: texts(cells[header]) for header in cells.schema.names})


def _tell_matches(form: Form, addresses: list[str], found: list[Found]) -> None:
    counts = Counter(each.match for each in found)
    tell(f"Matches: {', '.join(f'{counts[match]:,} {match}' for match in MATCHES)}.")
    worst_first = sorted(range(len(found)), key=lambda at: -MATCHES.index(found[at].match))
    unsure = worst_first[: len(found) - counts["exact"]]
    for at in unsure[:_MOST_TOLD]:
        tell(f"Row {form.block.rows[at]}, {addresses[at]}: {found[at].match}. {found[at].remark}")
    if len(unsure) > _MOST_TOLD:
        tell(f"The column match_note explains these and {len(unsure) - _MOST_TOLD:,} more.")
