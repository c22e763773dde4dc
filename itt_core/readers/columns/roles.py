"""The roles that the columns of each kind of table can play."""

from itt_core.readers.vocabulary import TABLES

KINDS = {kind: tuple(table.roles) for kind, table in TABLES.items()}
# For each kind of log, the role of the time at which a row starts, and of that at which it ends.
TIME_ROLES = {
    "pings": ("timestamp",),
    "scans": ("timestamp",),
    "trips": ("departure", "arrival"),
    "legs": ("departure", "arrival"),
    "visits": ("arrival", "departure"),
}
TRIP_ENDS = ("origin_lat", "origin_lon", "destination_lat", "destination_lon")
