"""The records of a planner's choices."""

from datetime import date

from itt_core.gps import VisitRules
from itt_core.intervals import LogFilter
from itt_core.project.settings import Settings
from itt_core.roads.sources import RoadSource
from itt_core.storage.records import Record, Texts
from itt_core.storage.schema.model import FleetRecord, QuantilesRecord, SolveOptionsRecord


class VisitRulesRecord(Record, of=VisitRules):
    min_stay_s: float = 120.0
    stay_radius_m: float = 75.0
    match_radius_m: float = 150.0
    max_gap_s: float = 360.0
    max_speed_kmh: float = 200.0


class LogFilterRecord(Record, of=LogFilter):
    first_day: date | None = None
    last_day: date | None = None
    weekdays: tuple[int, ...] | None = None
    hours: tuple[float, float] | None = None
    vehicles: Texts | None = None
    drop_outliers: bool = False


class RoadSourceRecord(Record, of=RoadSource):
    name: str
    key: str
    server: bool = False


class SettingsRecord(Record, of=Settings):
    visit_rules: VisitRulesRecord = VisitRulesRecord()
    log_filter: LogFilterRecord = LogFilterRecord()
    method: str = "pooled"
    quantiles: QuantilesRecord = QuantilesRecord()
    speed_kmh: float = 20.0
    spread: float = 0.3
    stay_spread: float | None = None
    roads: RoadSourceRecord | None = None
    road_factor: float | None = 2.0

    stop_ids: Texts | None = None
    start: float = 480.0
    day: date | None = None
    fleet: FleetRecord | None = None
    parked_fleet: FleetRecord | None = None
    two_way: bool | None = None
    strategies: Texts = ("mean", "worst-case", "hmu")
    options: SolveOptionsRecord = SolveOptionsRecord(seconds=5.0)
    split: date | None = None

    margin: float = 10.0
    confidence: float = 0.9
    promise_step: float = 5.0
    promise_slot: float | None = None
    currency: str = "€"
    hand_over: str | None = None
    tiles: bool = True
