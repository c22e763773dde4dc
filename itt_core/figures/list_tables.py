"""What was understood of a stop list: its totals, and the role and unit of each column."""

import math
from collections import defaultdict

import pandas as pd

from itt_core.model.clock import format_clock
from itt_core.model.stops import Stops
from itt_core.project.words import counted, hours_text, load_text
from itt_core.readers import Reading
from itt_core.readers.columns.matching import role_label, role_of
from itt_core.readers.columns.names import duration_unit


def list_totals(stops: Stops) -> dict[str, str]:
    """The list's totals as text, by their names. Those that it has nothing for are left out."""
    orders = stops.customers
    totals = {"Orders": f"{len(orders):,}"}
    for label, field in (("To deliver", "delivered"), ("To pick up", "collected")):
        loads = [getattr(stop, field) for stop in orders]
        sums = {unit: sum(load.get(unit, 0) for load in loads) for unit in stops.units}
        if any(sums.values()):
            totals[label] = load_text(sums)
    opens = [stop.opens for stop in orders if math.isfinite(stop.opens)]
    closes = [stop.closes for stop in orders if math.isfinite(stop.closes)]
    totals["First window opens"] = format_clock(min(opens, default=None))
    totals["Last window closes"] = format_clock(max(closes, default=None))
    if service := sum(stop.service_min or 0 for stop in orders):
        stated = sum(stop.service_min is not None for stop in orders)
        of_some = f" of {counted(stated, 'order')}" * (stated < len(orders))
        totals[f"Service time{of_some}"] = hours_text(service)
    more = len(stops.depots) - 1
    totals["Depot"] = stops.depot.label + f" and {more} more" * bool(more)
    return {label: text for label, text in totals.items() if text}


def column_roles(kind: str, reading: Reading) -> pd.DataFrame:
    """A row for each header of the file, with what it was read as."""
    roles = defaultdict(list)
    for header, key in reading.columns:
        role, label = role_of(kind, key), role_label(kind, key)
        if role and role.holds in ("duration", "clock") and (unit := duration_unit(header)):
            label = label if label.endswith(")") else f"{label} ({unit})"
        roles[header].append(label)
    return pd.DataFrame(
        {"Column": header, "Read as": " and ".join(labels)} for header, labels in roles.items()
    )
