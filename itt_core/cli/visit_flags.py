"""The flags that say what counts as a visit, and what `visits` and `legs` share."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from itt_core.cli.flags import options_under
from itt_core.cli.reading import tell
from itt_core.gps import Observations, VisitRules
from itt_core.gps.cleaning import jump_notes
from itt_core.gps.files import ObservedFiles

Output = Annotated[
    Path | None, typer.Option("-o", "--output", help="The CSV to write; else standard output.")
]


_option = options_under("Finding visits")


def visit_flags(
    min_stay: Annotated[
        float, _option("A shorter halt is no visit.", metavar="SECONDS")
    ] = VisitRules.min_stay_s,
    stay_radius: Annotated[
        float, _option("How far a standing vehicle may seem to move.", metavar="METRES")
    ] = VisitRules.stay_radius_m,
    match_radius: Annotated[
        float, _option("How near a visit must be to its stop.", metavar="METRES")
    ] = VisitRules.match_radius_m,
    max_gap: Annotated[
        float, _option("A drive with a longer loss of signal is left out.", metavar="SECONDS")
    ] = VisitRules.max_gap_s,
) -> VisitRules:
    return VisitRules(
        min_stay_s=min_stay,
        stay_radius_m=stay_radius,
        match_radius_m=match_radius,
        max_gap_s=max_gap,
    )


def telling_dropped(parts: ObservedFiles) -> Iterator[Observations]:
    """The parts of a log. After the last, the user is told what was left out of them."""
    reasons: Counter[str] = Counter()
    for part in parts:
        reasons.update(part.dropped["reason"].value_counts().to_dict())
        yield part
    for reason, count in reasons.most_common():
        tell(f"Left out {count:,}: {reason}")
    for note in jump_notes(reasons, parts.report.rows_read):
        tell(note)
