"""The records of a project, its days and their plans."""

from datetime import date

from itt_core.evaluation.what_if import Change
from itt_core.model.pins import Pins
from itt_core.project.state import Day, Project, Purpose, Result
from itt_core.roads.addresses.book import Found
from itt_core.storage.records import Record, Texts
from itt_core.storage.schema.data import DatasetRecord, ReadingRecord, ReadOptionsRecord
from itt_core.storage.schema.model import PlanRecord, SolveOptionsRecord, StopRecord, StopsRecord
from itt_core.storage.schema.settings import SettingsRecord
from itt_core.storage.schema.tracking import PromiseRecord, TrackingRecord


class ChangeRecord(Record, of=Change):
    slower: float = 0.0
    more_variable: float = 0.0
    extra_vehicles: int = 0
    start: float | None = None
    wider_windows_min: float = 0.0


class PinsRecord(Record, of=Pins):
    stops: Texts = ()
    routes: Texts = ()


class ResultRecord(Record, of=Result):
    name: str
    purpose: Purpose
    plan: PlanRecord
    options: SolveOptionsRecord
    inputs: tuple[tuple[str, str], ...]
    change: ChangeRecord | None = None
    split: date | None = None
    edited_from: str | None = None
    pins: PinsRecord = PinsRecord()


class DayRecord(Record, of=Day):
    day_number: int
    day_name: str = ""
    day_notes: Texts = ()
    reading: ReadingRecord = ReadingRecord()
    stops: StopsRecord | None = None
    results: tuple[ResultRecord, ...] = ()
    handed_over: ResultRecord | None = None
    promises: tuple[PromiseRecord, ...] = ()
    tracking: TrackingRecord = TrackingRecord()
    day: date | None = None
    stop_ids: Texts | None = None
    hand_over: str | None = None


class FoundRecord(Record, of=Found):
    match: str
    lat: float | None = None
    lon: float | None = None
    remark: str = ""


class ProjectRecord(Record, of=Project):
    name: str = "My project"
    stops: StopsRecord | None = None
    dataset: DatasetRecord = DatasetRecord()
    settings: SettingsRecord = SettingsRecord()
    results: tuple[ResultRecord, ...] = ()
    handed_over: ResultRecord | None = None
    promises: tuple[PromiseRecord, ...] = ()
    tracking: TrackingRecord = TrackingRecord()
    day_number: int = 1
    day_name: str = ""
    day_notes: Texts = ()
    reading: ReadingRecord = ReadingRecord()
    other_days: tuple[DayRecord, ...] = ()
    customers: tuple[StopRecord, ...] = ()
    fleet_reading: ReadingRecord = ReadingRecord()
    depots: tuple[StopRecord, ...] = ()
    choices: tuple[tuple[str, ReadOptionsRecord], ...] = ()
    address_book: tuple[tuple[str, FoundRecord], ...] = ()
