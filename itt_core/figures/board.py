"""Everything that the planning board shows of a plan, as plain data for its script to draw."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from itt_core.evaluation.editing.moves import idle_vehicles
from itt_core.evaluation.simulation import Outcome
from itt_core.figures.base_map import tile_credit, tile_url
from itt_core.figures.edit_effects import Figure, News, OfferedPlace, plan_figures
from itt_core.figures.route_maps import legs_of
from itt_core.figures.style import MUTED, route_colour
from itt_core.figures.timeline import Lane, Marker, Position, Span, route_lane, stop_marker
from itt_core.model.pins import Pins
from itt_core.model.plan import Route, Violation
from itt_core.model.problem import Problem
from itt_core.project.geometry import backdrop_streets, leg_lines
from itt_core.project.memory import remembered
from itt_core.project.state import Project
from itt_core.project.words import RISKY, clock_text, counted
from itt_core.schedule.violations import route_names

_NO_PINS, _NO_NEWS = Pins(), News()
# The timeline shows at least this many minutes.
_SHORTEST_DAY = 60

_route_lane = remembered(256)(route_lane)


@dataclass(frozen=True)
class Ground:
    """What lies under the routes: tiles, streets or the log's pings. `key` changes with them."""

    key: str
    tiles: str | None
    credit: str
    streets: Sequence[Sequence[Position]]
    dots: Sequence[Position]


@dataclass(frozen=True)
class Offers:
    stop: str
    places: tuple[OfferedPlace, ...]


@dataclass(frozen=True, kw_only=True)
class Board:
    """`lanes` follow `all_routes`, and the timeline runs through `span`, with a line at `clock`.

    There is no map without `depots`. `version` comes back with each action, to tell which plan
    the planner was looking at. `remark` says what the figures rest on and are compared with.
    """

    version: str
    figures: tuple[Figure, ...]
    remark: str
    news: News
    broken: tuple[str, ...]
    lanes: tuple[Lane, ...]
    unserved: tuple[Marker, ...]
    depots: tuple[Marker, ...]
    backdrop: Ground | None
    span: tuple[float, float]
    legend: tuple[tuple[str, str], ...]
    can_pin: bool
    offers: Offers | None = None
    clock: float | None = None


def plan_board(
    project: Project,
    outcome: Outcome,
    pins: Pins = _NO_PINS,
    against: tuple[str, Outcome] | None = None,
) -> Board:
    """The board of a simulated plan. Its figures are compared with the named plan `against`."""
    problem, plan, settings = outcome.problem, outcome.plan, project.settings
    stops, mapped = problem.stops, problem.stops.has_positions
    broken = outcome.violations
    lanes, paths = [], _paths(project, outcome) if mapped else []
    for at, name in enumerate(route_names(problem, plan.routes)):
        schedule = outcome.schedules[at]
        lane = _route_lane(
            problem, schedule, name, route_colour(at), settings.confidence, settings.currency
        )
        lane = _marked(lane, [each for each in broken if each.route == at], pins, schedule.route)
        lanes.append(replace(lane, path=paths[at] if mapped else ()))
    span = _day_span(problem, lanes)
    routes = list(plan.routes)
    for route, count in idle_vehicles(problem, plan):
        routes.append(route)
        name, spare = route.vehicle or "Tour", "Idle" if count == 1 else f"{count:,} idle"
        lanes.append(Lane(name=name, summary=spare, colour=MUTED, idle=True))
    ends = [stop for stop, order in zip(stops, stops.is_customer, strict=True) if not order]
    remark = f"Simulated on {outcome.days:,} days."
    return Board(
        version=version_of(outcome),
        figures=plan_figures(outcome, against and against[1], settings.currency),
        remark=remark + (f" Compared with “{against[0]}”." if against else ""),
        news=_NO_NEWS,
        broken=tuple(each.message for each in broken),
        lanes=tuple(
            replace(lane, spans=(*_off_duty(problem, route, span), *lane.spans))
            for lane, route in zip(lanes, routes, strict=True)
        ),
        unserved=tuple(
            stop_marker(stops[left.stop], "×", "unserved", "Unserved", ("Why", left.reason))
            for left in plan.unserved
        ),
        depots=tuple(
            stop_marker(stop, "D", "depot", "Depot")
            if stop in stops.depots
            else stop_marker(stop, "S", "depot", "A vehicle's start or end")
            for stop in (ends if mapped else ())
        ),
        backdrop=_ground(project) if mapped else None,
        span=span,
        legend=tuple(_legend(lanes, settings.confidence)),
        can_pin=problem.fleet is not None,
    )


def version_of(outcome: Outcome) -> str:
    """A text that changes whenever the routes do, or anything that their figures rest on."""
    return str(hash((outcome.plan.routes, outcome.problem)))


def _marked(lane: Lane, broken: list[Violation], pins: Pins, route: Route) -> Lane:
    """The lane with its pins and its broken rules."""

    def marked(visit: Marker) -> Marker:
        own = tuple(each.message for each in broken if visit.id and each.stop == visit.id)
        pinned = visit.id in pins.stops
        return replace(visit, pinned=pinned, broken=own) if own or pinned else visit

    return replace(
        lane,
        summary=f"Breaks {counted(len(broken), 'rule')}" if broken else lane.summary,
        visits=tuple(map(marked, lane.visits)),
        broken=tuple(each.message for each in broken),
        pinned=pins.holds(route),
    )


def _paths(project: Project, outcome: Outcome) -> list[list[Position]]:
    """Each route's line on the map. Those of one vehicle type are looked up together."""
    ids, routes = outcome.problem.stops.ids, outcome.plan.routes
    legs = [[(ids[a], ids[b]) for a, b in legs_of(outcome.problem, [route])] for route in routes]
    lines = {}
    for vehicle in {route.vehicle for route in routes}:
        own = [leg for at, each in enumerate(legs) if routes[at].vehicle == vehicle for leg in each]
        lines[vehicle] = dict(zip(own, leg_lines(project, own, vehicle), strict=True))
    return [
        [at for leg in each for at in lines[route.vehicle][leg].points]
        for route, each in zip(routes, legs, strict=True)
    ]


def _day_span(problem: Problem, lanes: list[Lane]) -> tuple[float, float]:
    """From before the first start to after the last end, in quarters of an hour."""
    times = [time for lane in lanes for span in lane.spans for time in (span.start, span.end)]
    first, last = min(times, default=problem.start), max(times, default=problem.start)
    first, last = 15 * math.floor(first / 15), 15 * math.ceil(last / 15)
    return first, max(last, first + _SHORTEST_DAY)


def _off_duty(problem: Problem, route: Route, span: tuple[float, float]) -> Iterator[Span]:
    vehicle = problem.fleet[route.vehicle] if problem.fleet else None
    if vehicle and (start := vehicle.shift_start) is not None and start > span[0]:
        yield Span("off", span[0], start, f"The shift starts at {clock_text(start)}")
    if vehicle and (end := vehicle.shift_end) is not None and end < span[1]:
        yield Span("off", end, span[1], f"The shift ends at {clock_text(end)}")


def _legend(lanes: list[Lane], confidence: float) -> Iterator[tuple[str, str]]:
    """The style and the meaning of each kind of thing that the timeline has."""
    visits = [visit for lane in lanes for visit in lane.visits]
    kinds = {span.kind for lane in lanes for span in lane.spans}
    yield "chip", "Stop"
    if any(visit.state == "risky" for visit in visits):
        yield "chip risky", f"Under {RISKY:.0%} on time"
    if any(visit.id is None for visit in visits):
        yield "chip reload", "Reload"
    names = {"drive": "Driving", "wait": "Waiting", "break": "Break", "loading": "Loading"}
    yield from ((f"span {kind}", name) for kind, name in names.items() if kind in kinds)
    if any(visit.windows for visit in visits):
        yield "window", "Selected stop's window"
    yield "range", f"When it is served on {confidence:.0%} of days"


def _ground(project: Project) -> Ground:
    tiles = tile_url() if project.settings.tiles else None
    streets = [line for lines in backdrop_streets(project).values() for line in lines]
    footprint = None if streets else project.dataset.footprint
    dots = [] if footprint is None else footprint[["lat", "lon"]].to_numpy().round(5).tolist()
    key = f"{tiles} {len(streets)} {project.dataset.key}"
    return Ground(key, tiles, tile_credit() if tiles or streets else "", streets, dots)
