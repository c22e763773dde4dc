"""The roles that a column can play, and the headers that programs and people give them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Role:
    """`names` are patterns for a header in lower case without signs or unit, the likeliest first.

    One that starts with ? is too general to be enough: the cells must look right as well.
    """

    label: str
    names: str


_START = "(origin|start|starting|from|pickup|pu|begin|source|departure|dep)"
_END = "(destination|dest|end|ending|to|dropoff|do|finish|stop|target|arrival|arr)"
_LAT = "(lat|latitude|breite|breitengrad|latitud|latitudine|breedtegraad)"
_LON = "(lon|lng|long|longitude|lange|laenge|langengrad|longitud|longitudine|lengtegraad)"
_BOTH = "(lat(itude)?(lon|lng|long|longitude)|(gps)?coord(inate)?s|koordinaten|geometry|wkt)"
_PLACE = "(stop|place|location|station|site|zone|node|customer|point)"
_TIME = "(datetime|timestamp|dateandtime|dateheure|time|at|zeit|ts)"
_OWNER = "(gps|tracker|vehicle|position|pos|location|geo|stop|customer|delivery)?"
_ID = "(id|no|nr|number|code|ref|reference)"


def _coordinate(end: str, axis: str) -> str:
    return f"{end}(centroid|{_PLACE})?{axis} {axis}{end} {end}{_BOTH}"


def _place(end: str) -> str:
    return f"{end}{_PLACE}?{_ID} {end} {end}{_PLACE}(name)? {end}name {end}(address|postext)"


def _time(end: str, event: str) -> str:
    return f"{event} ([tl]pep|trip|actual)?{end}(ed)?{_TIME} {_TIME}{end} (trip)?{end}date"


ROLES = {
    "vehicle": Role(
        "Vehicle",
        f"vehicle vehicle{_ID} vehiclename (device|object|unit|asset|tracker)(name|{_ID})? "
        f"(van|truck|car|cab|taxi|bus)(name|{_ID})? imei vin (licen[cs]e|number)?plate "
        "registration fahrzeug kennzeichen vehicule vehiculo veicolo voertuig matricula "
        f"(driver|courier|user)(name|{_ID})? fahrer ?id|name|(track|trajectory)(id)?",
    ),
    "timestamp": Role(
        "Time",
        "timestamp fixtime (gps|position|pos|local|event|record(ed)?)?(datetime|timestamp) "
        f"(gps|position|pos|local|event|record(ed)?|device){_TIME} dateandtime zeitstempel "
        "zeitpunkt datumzeit horodatage dateheure fechahora (unix|epoch)(time)? time uhrzeit zeit "
        "heure hora ora tijd ts utc servertime createdat (gps|local)?date datum fecha",
    ),
    "date": Role("Date, if apart", f"{_START}date (gps|local|trip)?date datum fecha data day"),
    "lat": Role("Latitude", f"{_OWNER}{_LAT}(e[67]|dd|wgs84)? {_BOTH} ?y|position|location"),
    "lon": Role("Longitude", f"{_OWNER}{_LON}(e[67]|dd|wgs84)? {_BOTH} ?x|position|location"),
    "north_south": Role("North or south", f"ns {_LAT}(ns|dir|ref|hemisphere)"),
    "east_west": Role("East or west", f"ew {_LON}(ew|dir|ref|hemisphere)"),
    "valid": Role("Has a GPS fix", "(is|gps)?valid (gps)?fix"),
    "departure": Role(
        "Departure",
        _time(_START, "(departure|departed|abfahrt|abfahrtszeit|startzeit)")
        + f" timestamp datetime ?(trip)?{_START}|depart|time date datum",
    ),
    "arrival": Role(
        "Arrival",
        _time(_END, "(arrival|arrived|ankunft|ankunftszeit|endzeit)")
        + f" ?(trip)?{_END}|ende|arrivee",
    ),
    "arrival_date": Role("Arrival date, if apart", f"{_END}date"),
    "duration_s": Role(
        "Duration",
        "(driving|drive|travel)(duration|time) (trip|leg)?duration (trip|elapsed)time "
        "fahrzeit fahrtzeit fahrtdauer dauer duree duracion "
        "(trip|travel|driving|drive)?(seconds|secs|minutes|mins|hours)",
    ),
    "origin": Role("From", f"{_place(_START)} von startort origine origen"),
    "destination": Role("To", f"{_place(_END)} nach ziel zielort destino"),
    "origin_lat": Role("From: latitude", _coordinate(_START, _LAT)),
    "origin_lon": Role("From: longitude", _coordinate(_START, _LON)),
    "destination_lat": Role("To: latitude", _coordinate(_END, _LAT)),
    "destination_lon": Role("To: longitude", _coordinate(_END, _LON)),
    "id": Role(
        "Id",
        f"id {_PLACE}{_ID} (order|job|delivery|cust|client){_ID} {_ID} stop node "
        "kunden(nr|nummer) nummer",
    ),
    "name": Role(
        "Name",
        f"name ({_PLACE}|company|client)name alias customer client company label title kunde "
        "nom nombre nome naam location place",
    ),
    "address": Role("Address", "(full|street|delivery)?address(line)?1? adresse? street direccion"),
    "window_start": Role(
        "Window opens",
        "(time|delivery)?(window|tw)(start|from|opens?|begin|earliest)1? earliest(time|arrival)? "
        "ready(time)? open(s|ing)?(time)? zeitfenster(von|beginn) ?(time)?(from|start)(time)?|von",
    ),
    "window_end": Role(
        "Window closes",
        "(time|delivery)?(window|tw)(end|to|closes?|until|latest)1? latest(time|arrival)? "
        "due(time|by)? deadline clos(e|es|ing)(time)? zeitfenster(bis|ende) "
        "?(time)?(to|end|until)(time)?|bis|duedate",
    ),
    "window": Role(
        "Window, in one cell", "(time|delivery)?(window|slot)s? tw zeitfenster openinghours"
    ),
    "hard_window": Role("Hard window", "(is)?hard(time)?(window)?"),
    "service_min": Role(
        "Service time",
        "service(time|duration)? (stop|visit|dwell|unloading)(time|duration) duration "
        "timeatstop servicezeit standzeit dauer",
    ),
    "demand": Role(
        "Demand", "demand load1? quantity qty weight parcels packages pieces volume menge gewicht"
    ),
    "priority": Role("Priority", "priority prio prioritat"),
    "zone": Role("Zone", "zone area district region gebiet"),
    "waiting_factor": Role("Waiting factor", "waitingfactor"),
    "lateness_factor": Role("Lateness factor", "latenessfactor"),
    "radius_m": Role("Radius", "(geofence)?radius"),
    "depot": Role("Is the depot", f"(is)?depot ?{_PLACE}?(type|kind|role)"),
    "lower": Role("Lower time", "lower(bound|time)? low lo lb min(imum)?(time)? best(case)?"),
    "upper": Role("Upper time", "upper(bound|time)? high hi ub max(imum)?(time)? worst(case)?"),
    "mean": Role("Mean time", "(mean|average|avg|expected)(time)?"),
    "stop": Role("Stop", f"stop stopid id (order|customer|location){_ID} stopcode"),
    "position": Role("Position", "position seq(uence)?(no)? stop(no|number) order"),
    "route": Role("Route", f"(route|tour)(name|{_ID})?"),
    "vehicle_type": Role("Vehicle type", "vehicletype"),
}
ROLE_LABELS = {name: role.label for name, role in ROLES.items()}

TRIP_ENDS = ("origin_lat", "origin_lon", "destination_lat", "destination_lon")

_DRIVES = (
    *("departure", "arrival", "duration_s", "origin", "destination", *TRIP_ENDS),
    *("vehicle", "date", "arrival_date"),
)
# The roles of each kind of table. Where a header fits two, the first takes it.
KINDS = {
    "pings": ("vehicle", "timestamp", "lat", "lon", "date", "north_south", "east_west", "valid"),
    "trips": _DRIVES,
    "legs": _DRIVES,
    "stops": (
        *("id", "lat", "lon", "name", "address", "window_start", "window_end", "window"),
        *("hard_window", "service_min", "demand", "priority", "zone", "depot", "radius_m"),
        *("waiting_factor", "lateness_factor"),
    ),
    "intervals": ("origin", "destination", "lower", "upper", "mean"),
    "departures": ("departure", "origin", "destination", "date"),
    "routes": ("vehicle", "route", "stop", "position", "departure", "vehicle_type"),
}
