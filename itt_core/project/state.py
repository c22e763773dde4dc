"""A project as one immutable value: its data, settings, days and plans."""

import hashlib
from dataclasses import dataclass, field, replace
from datetime import date
from enum import StrEnum
from functools import cache, cached_property
from typing import Any

from pydantic import TypeAdapter

from itt_core.evaluation.what_if import Change
from itt_core.model.day import with_vehicles_places
from itt_core.model.errors import InputError
from itt_core.model.fleet import Fleet, VehicleType
from itt_core.model.intervals import Intervals
from itt_core.model.options import SolveOptions
from itt_core.model.pins import Pins
from itt_core.model.plan import Plan
from itt_core.model.stops import Stop, Stops
from itt_core.model.tracking import Promise, Tracking
from itt_core.project.dataset import Dataset, Origin
from itt_core.project.settings import Settings, usual_strategies
from itt_core.readers import Reading, ReadOptions
from itt_core.roads.addresses.book import Book


class Purpose(StrEnum):
    """What a plan was made for."""

    PLANS = "plans"
    CURVE = "curve"
    WHAT_IFS = "what-ifs"
    BACKTEST = "backtest"


@dataclass(frozen=True, kw_only=True)
class Result:
    """A named plan and what it was made from. Its figures are computed afresh when shown.

    `inputs` is `Project.inputs` at the time. A what-if has its `change`; a backtest's plan knew
    only the days before `split`. A copy that the planner has changed names the plan that it was
    `edited_from`.
    """

    name: str
    purpose: Purpose
    plan: Plan
    options: SolveOptions
    inputs: tuple[tuple[str, str], ...]
    change: Change | None = None
    split: date | None = None
    edited_from: str | None = None
    pins: Pins = field(default_factory=Pins)


@dataclass(frozen=True, kw_only=True)
class Day:
    """A list of orders and its plans, while another day of the project is open.

    Each field holds the field of the same name of `Project` or of `Settings`. All their other
    fields are shared by every day.
    """

    day_number: int
    day_name: str = ""
    day_notes: tuple[str, ...] = ()
    reading: Reading = field(default_factory=Reading)
    stops: Stops | None = None
    results: tuple[Result, ...] = ()
    handed_over: Result | None = None
    promises: tuple[Promise, ...] = ()
    tracking: Tracking = field(default_factory=Tracking)
    day: date | None = None
    stop_ids: tuple[str, ...] | None = None
    hand_over: str | None = None


@dataclass(frozen=True, kw_only=True)
class Project:
    """A log, a fleet and settings, with the stops and plans of the day that is open.

    `handed_over` is the plan as it was when the drivers got it, `promises` what its customers were
    told then, and `tracking` how the day went. `day_notes` say what was filled in or assumed when
    the day's list was added. `customers` are those of deleted days, which stay known
    like those of `other_days`.

    `reading` and `fleet_reading` say how the files were understood. `depots` are those that the
    planner chose, for lists that mark none. `choices` say how to read a file of a known shape.
     The `address_book` has the places found or set for addresses.
    """

    name: str = "My project"
    stops: Stops | None = None
    dataset: Dataset = field(default_factory=Dataset)
    settings: Settings = field(default_factory=Settings)
    results: tuple[Result, ...] = ()
    handed_over: Result | None = None
    promises: tuple[Promise, ...] = ()
    tracking: Tracking = field(default_factory=Tracking)
    day_number: int = 1
    day_name: str = ""
    day_notes: tuple[str, ...] = ()
    reading: Reading = field(default_factory=Reading)
    other_days: tuple[Day, ...] = field(default=(), hash=False)
    customers: tuple[Stop, ...] = field(default=(), hash=False)
    fleet_reading: Reading = field(default_factory=Reading)
    depots: tuple[Stop, ...] = ()
    choices: tuple[tuple[str, ReadOptions], ...] = ()
    address_book: Book = field(default=(), hash=False)

    @property
    def all_stops(self) -> Stops:
        if self.stops is None:
            raise InputError("There is no stop list yet. Add one on the Data page.")
        return self.stops

    @cached_property
    def days_stops(self) -> Stops:
        """The stops to plan, with the depots and the places where vehicles start or end."""
        stops, picked, fleet = self.all_stops, self.settings.stop_ids, self.settings.fleet
        if picked is not None:
            homes = filter(None, map(stops.find, fleet.terminals if fleet else ()))
            stops = stops.select((*picked, *homes))
        return with_vehicles_places(stops, fleet)

    @cached_property
    def inputs(self) -> tuple[tuple[str, str], ...]:
        """A fingerprint of each thing that plans depend on, under the name a planner knows."""
        s = self.settings
        parts: dict[str, list[Any]] = {
            "the stops": [self.days_stops if self.stops else None],
            "the travel-time data": [self.dataset.key, s.visit_rules, s.log_filter],
            "the travel-time model": [s.method, float(s.speed_kmh), float(s.spread)],
            "the quantiles": [s.quantiles],
            "the start": [float(s.start), s.day],
            "the fleet": [s.fleet],
            "the kind of scenario": [s.two_way],
        }
        if s.stay_spread:  # left out when unset, so that older plans stay up to date
            parts["the travel-time model"].append(float(s.stay_spread))
        if s.roads:
            parts["the travel-time data"] += [s.roads.key, s.road_factor]
        return tuple((name, _fingerprint(values)) for name, values in parts.items())

    def changed_since(self, result: Result) -> tuple[str, ...]:
        """The inputs that differ from those `result` was made with; none if it is up to date."""
        now = dict(self.inputs)
        return tuple(name for name, then in result.inputs if now.get(name, then) != then)

    def results_for(self, purpose: Purpose) -> tuple[Result, ...]:
        return tuple(result for result in self.results if result.purpose == purpose)

    def keep(self, *results: Result) -> "Project":
        """With these results added, each in the place of one of the same name and purpose."""
        merged = {(each.purpose, each.name): each for each in (*self.results, *results)}
        return replace(self, results=tuple(merged.values()))

    def discard(self, *results: Result) -> "Project":
        return replace(self, results=tuple(each for each in self.results if each not in results))

    def set(self, **settings: Any) -> "Project":
        return replace(self, settings=replace(self.settings, **settings))

    def renamed(self, name: str) -> "Project":
        return replace(self, name=name.strip() or self.name)

    def with_given(self, name: str, plan: Plan) -> "Project":
        """With a plan that a person made."""
        options, inputs = self.settings.options, self.inputs
        return self.keep(
            Result(name=name, purpose=Purpose.PLANS, plan=plan, options=options, inputs=inputs)
        )

    def adopt(self, result: Result) -> "Project":
        """With a plan made for another purpose among the day's plans."""
        return self.keep(replace(result, purpose=Purpose.PLANS))

    def planning_a_fleet(self, wanted: bool) -> "Project":
        """Switched between one tour and a fleet. The fleet's details are kept meanwhile."""
        fleet = self.settings.fleet or self.settings.parked_fleet or Fleet((VehicleType(count=3),))
        driving, parked = (fleet, None) if wanted else (None, fleet)
        options = replace(self.settings.options, budget=None)  # only one tour can have a budget
        strategies = usual_strategies(driving)
        return self.set(fleet=driving, parked_fleet=parked, strategies=strategies, options=options)

    def with_stops(self, stops: Stops) -> "Project":
        """With another stop list. The day's pick is kept only if the ids are the same."""
        if self.dataset.table is not None:
            self.dataset.table.select(stops.ids)  # refuses stops that the table lacks
        same = self.stops is not None and self.stops.ids == stops.ids
        return replace(self if same else self.set(stop_ids=None), stops=stops)

    def with_table(self, table: Intervals, file: str) -> "Project":
        """Planning on an interval table. Without a stop list, its first origin is the depot."""
        before = self.dataset.table
        listed = None if before and self.stops == _stops_of(before) else self.stops
        stops = listed or _stops_of(table)
        dataset = Dataset(origin=Origin(files=(file,), kind="intervals"), table=table)
        return replace(self, stops=self.stops or stops, dataset=dataset).with_stops(stops)


def _stops_of(table: Intervals) -> Stops:
    return Stops(tuple(Stop(id=stop_id) for stop_id in table.ids))


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def _fingerprint(values: list[Any]) -> str:
    # Defaults are left out, so that a field added later does not outdate every saved plan.
    texts = (_adapter(each.__class__).dump_json(each, exclude_defaults=True) for each in values)
    return hashlib.sha256(b"\n".join(texts)).hexdigest()[:12]
