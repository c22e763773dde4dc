"""The flags that describe the vehicles: a fleet file, or one type of van."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from itt_core.cli.flags import options_under
from itt_core.cli.reading import asking_with_flags, parse_columns
from itt_core.model.errors import InputError
from itt_core.model.fleet import Fleet, VehicleType
from itt_core.readers import Reading, ReadOptions, parse_clock, read_fleet
from itt_core.readers.options import ClockUnit, DurationUnit
from itt_core.readers.tables.fleets import FleetList

_fleet = options_under("Fleet")
_reading = options_under("Reading files")


def fleet_flags(
    fleet: Annotated[Path | None, _fleet("A file with a row for each type of vehicle.")] = None,
    vehicles: Annotated[
        int | None, _fleet("How many. One with no other fleet flag is the paper's tour.")
    ] = None,
    capacity: Annotated[float | None, _fleet("Each vehicle's, in the unit of the loads.")] = None,
    shift_end: Annotated[str | None, _fleet("When vehicles must be back.")] = None,
    break_min: Annotated[float | None, _fleet("Minutes of rest, from noon on.")] = None,
    max_stops: Annotated[int | None, _fleet("The most stops that one vehicle serves.")] = None,
    balance: Annotated[bool, _fleet("Share the work evenly.", "--balance")] = False,
    costs: Annotated[
        tuple[float, float, float] | None, _fleet("Per vehicle, hour and km; else 40 30 0.3.")
    ] = None,
    fleet_column: Annotated[list[str] | None, _reading("ROLE=HEADER for the fleet.")] = None,
    fleet_sheet: Annotated[str | None, _reading("The fleet's sheet.")] = None,
    fleet_clock_unit: Annotated[
        ClockUnit | None, _reading("How the fleet's bare times count.", metavar="UNIT")
    ] = None,
    fleet_duration_unit: Annotated[DurationUnit | None, _reading("Unit of breaks.")] = None,
    fleet_decimal_comma: Annotated[
        bool | None,
        _reading("How to read 1,234 in the fleet.", "--fleet-decimal-comma/--fleet-decimal-point"),
    ] = None,
) -> FleetList | None:
    """The fleet, or None for one tour. Beside a file, the other flags hold for every type in it."""
    given = {
        "capacity": capacity,
        "shift_end": parse_clock(shift_end) if shift_end else None,
        "break_min": break_min,
        "max_stops": max_stops,
        **dict(
            zip(("cost_per_vehicle", "cost_per_hour", "cost_per_km"), costs or (), strict=False)
        ),
    }
    changes: dict = {field: value for field, value in given.items() if value is not None}
    if not (fleet or changes or balance) and vehicles in (None, 1):
        return None
    listed = FleetList(Fleet((VehicleType(),)), Reading())
    if fleet:
        options = ReadOptions(
            columns=parse_columns(fleet_column),
            sheet=fleet_sheet,
            clock_unit=fleet_clock_unit,
            duration_unit=fleet_duration_unit,
            decimal_comma=fleet_decimal_comma,
        )
        with asking_with_flags("fleet-"):
            listed = read_fleet(fleet, options)
    if vehicles is not None:
        if len(listed.fleet.types) > 1:
            raise InputError("The fleet has several types. Give their counts in its file.")
        changes["count"] = vehicles
    if capacity is not None:
        changes["capacities"] = ()
    types = tuple(replace(kind, **changes) for kind in listed.fleet.types)
    return replace(listed, fleet=Fleet(types, balance))
