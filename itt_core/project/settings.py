"""Every choice a planner makes."""

from dataclasses import dataclass, field
from datetime import date

from itt_core.evaluation.customer_windows import PromiseStyle
from itt_core.gps import VisitRules
from itt_core.intervals import LogFilter
from itt_core.intervals.on_roads import USUAL_ROAD_FACTOR
from itt_core.model.fleet import Fleet
from itt_core.model.intervals import Quantiles
from itt_core.model.options import SolveOptions
from itt_core.roads.sources import RoadSource


def usual_strategies(fleet: Fleet | None) -> tuple[str, ...]:
    """The paper's three for one tour; for a fleet, today's practice beside ours."""
    return ("mean", "buffer", "service-level") if fleet else ("mean", "worst-case", "hmu")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """`speed_kmh` and `spread` are assumed where there is no log. `stop_ids` are the day's stops,
    None for all. `parked_fleet` waits while one tour is planned. `confidence` is that of the
    windows to promise. `hand_over` names the plan to export, None for the recommended one.

    `stay_spread` is assumed where no log shows stays. Promises are rounded outwards to
    `promise_step` minutes, or are slots of `promise_slot` minutes.

    With `roads` and no log, a drive takes `road_factor` times its free-flow time; with no factor,
    its road distance at `speed_kmh`.
    """

    visit_rules: VisitRules = field(default_factory=VisitRules)
    log_filter: LogFilter = field(default_factory=LogFilter)
    method: str = "pooled"
    quantiles: Quantiles = field(default_factory=Quantiles)
    speed_kmh: float = 20.0
    spread: float = 0.3
    stay_spread: float | None = None
    roads: RoadSource | None = None
    road_factor: float | None = USUAL_ROAD_FACTOR

    stop_ids: tuple[str, ...] | None = None
    start: float = 8 * 60.0
    day: date | None = None
    fleet: Fleet | None = None
    parked_fleet: Fleet | None = None
    two_way: bool | None = None
    strategies: tuple[str, ...] = usual_strategies(None)
    options: SolveOptions = field(default_factory=lambda: SolveOptions(seconds=5))
    split: date | None = None

    margin: float = 10.0
    confidence: float = 0.9
    promise_step: float = 5.0
    promise_slot: float | None = None
    currency: str = "€"
    hand_over: str | None = None
    tiles: bool = True

    @property
    def promise_style(self) -> PromiseStyle:
        return PromiseStyle(self.confidence, self.promise_step, self.promise_slot)
