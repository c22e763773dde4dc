"""The records of stops, vehicles and plans."""

from itt_core.model.fleet import Fleet, VehicleType
from itt_core.model.intervals import Intervals, Quantiles
from itt_core.model.options import SolveOptions
from itt_core.model.plan import Plan, Regret, Route, Unserved, Violation
from itt_core.model.stops import Stop, Stops
from itt_core.storage.records import Computed, Matrix, Record, Texts

Loads = tuple[tuple[str, float], ...]


class StopRecord(Record, of=Stop):
    id: str
    name: str = ""
    lat: float | None = None
    lon: float | None = None
    window_start: float | None = None
    window_end: float | None = None
    hard_window: bool = False
    service_min: float | None = None
    demand: float = 0.0
    priority: int = 1
    zone: str = ""
    waiting_factor: float = 1.0
    lateness_factor: float = 1.0
    radius_m: float | None = None
    depot: bool = False
    address: str = ""
    window_start_2: float | None = None
    window_end_2: float | None = None
    parking_min: float = 0.0
    pickup: float = 0.0
    demands: Loads = ()
    pickups: Loads = ()
    ready: float | None = None
    needs: Texts = ()
    vehicles: Texts = ()
    barred: Texts = ()


class StopsRecord(Record, of=Stops):
    items: tuple[StopRecord, ...]
    terminals: Texts = ()


class VehicleTypeRecord(Record, of=VehicleType):
    name: str = "Van"
    count: int = 1
    capacity: float | None = None
    shift_start: float | None = None
    shift_end: float | None = None
    break_min: float = 0.0
    break_from: float = 720.0
    cost_per_vehicle: float = 40.0
    cost_per_hour: float = 30.0
    cost_per_km: float = 0.3
    capacities: Loads = ()
    carrying: Loads = ()
    start: str | None = None
    end: str | None = None
    max_hours: float | None = None
    max_stops: int | None = None
    break_until: float | None = None
    break_after_hours: float | None = None
    reload: bool = False
    reload_min: float | None = None
    reload_at: Texts = ()
    has: Texts = ()
    speed_factor: float = 1.0
    height_m: float | None = None
    weight_t: float | None = None


class FleetRecord(Record, of=Fleet):
    types: tuple[VehicleTypeRecord, ...]
    balance: bool = False


class QuantilesRecord(Record, of=Quantiles):
    lower: float = 0.05
    upper: float = 0.95
    by_type: tuple[tuple[str, str, float, float], ...] = ()


class IntervalsRecord(Record, of=Intervals.given):
    ids: Texts
    lower: Matrix
    upper: Matrix
    mean: Matrix
    km: Matrix | None = None


class SolveOptionsRecord(Record, of=SolveOptions):
    seconds: float = 10.0
    work: float | None = None
    seed: int = 0
    pessimism: float = 0.7
    budget: int | None = None
    buffer: float = 1.2
    target: float = 0.95


class RouteRecord(Record, of=Route):
    stops: Texts
    departure: float
    vehicle: str | None = None
    break_at: float | None = None


class ViolationRecord(Record, of=Violation):
    rule: str
    route: int
    stop: str | None
    amount: Computed
    message: str


class UnservedRecord(Record, of=Unserved):
    stop: str
    reason: str


class RegretRecord(Record, of=Regret):
    minutes: Computed
    rival: tuple[RouteRecord, ...]
    proven: bool
    lower_bound: Computed | None = None


class PlanRecord(Record, of=Plan):
    strategy: str
    routes: tuple[RouteRecord, ...]
    unserved: tuple[UnservedRecord, ...] = ()
    regret: RegretRecord | None = None
    proven: bool = False
    notes: Texts = ()
    violations: tuple[ViolationRecord, ...] = ()
