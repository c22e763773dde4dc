"""The records of travel-time data and of the uploads it was read from."""

from itt_core.project.dataset import Dataset, Origin
from itt_core.project.loading import Batch
from itt_core.readers import Reading, ReadOptions, Upload
from itt_core.roads.tracks import TRACK_COLUMNS
from itt_core.storage.records import Bytes, Record, Table, Texts
from itt_core.storage.schema.model import IntervalsRecord

# The columns that a saved table must have. It keeps any others too.
NEEDED_COLUMNS = {
    "legs": ("origin", "destination", "departure", "duration_s", "vehicle"),
    "visits": ("vehicle", "arrival", "departure", "lat", "lon", "stay_min"),
    "footprint": ("lat", "lon"),
    "tracks": TRACK_COLUMNS,
}


class OriginRecord(Record, of=Origin):
    files: Texts = ()
    kind: str = ""
    rows: int = 0
    dropped: tuple[tuple[str, int], ...] = ()
    notes: Texts = ()
    timezone: str | None = None
    generated: bool = False


class DatasetRecord(Record, of=Dataset):
    """Raw pings and dropped rows are not saved: they are read again from the uploads."""

    origin: OriginRecord = OriginRecord()
    legs: Table | None = None
    visits: Table | None = None
    footprint: Table | None = None
    tracks: Table | None = None
    table: IntervalsRecord | None = None


class ReadOptionsRecord(Record, of=ReadOptions):
    columns: tuple[tuple[str, str], ...] = ()
    kind: str | None = None
    day_first: bool | None = None
    duration_unit: str | None = None
    decimal_comma: bool | None = None
    timezone: str | None = None
    utc: bool | None = None
    swap_lat_lon: bool | None = None
    encoding: str | None = None
    sheet: str | None = None
    year: int | None = None
    log_date: str | None = None
    year_first: bool | None = None
    clock_unit: str | None = None
    day: str | None = None
    day_start: float = 480.0
    mended: tuple[tuple[int, str, str], ...] = ()
    skip_bad_rows: bool = False


class ReadingRecord(Record, of=Reading):
    file: str = ""
    columns: tuple[tuple[str, str], ...] = ()
    doubts: tuple[tuple[str, str], ...] = ()
    notes: Texts = ()
    depot_assumed: bool = False
    day_name: str = ""


class UploadRecord(Record, of=Upload):
    name: str
    content: Bytes


class BatchRecord(Record, of=Batch):
    table: str
    files: tuple[UploadRecord, ...]
    options: ReadOptionsRecord = ReadOptionsRecord()
    notes: Texts = ()
    replaces: bool = False
    earlier: tuple["BatchRecord", ...] = ()
    base: DatasetRecord | None = None
