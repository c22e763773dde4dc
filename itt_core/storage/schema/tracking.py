"""The records of a day on the road."""

from datetime import date

from itt_core.model.tracking import Promise, Replan, Tracking
from itt_core.storage.records import Bytes, Record, Texts
from itt_core.storage.schema.model import RouteRecord


class PromiseRecord(Record, of=Promise):
    stop: str
    start: float
    end: float
    chance: float
    due: float | None = None
    on_time: float | None = None


class ReplanRecord(Record, of=Replan):
    at: float
    routes: tuple[RouteRecord, ...]


class TrackingRecord(Record, of=Tracking):
    day: date | None = None
    pings: Bytes | None = None
    replans: tuple[ReplanRecord, ...] = ()
    closed: bool = False
    served: tuple[tuple[str, float], ...] = ()
    skipped: Texts = ()
