"""The roles that the columns of each kind of table can play."""

from itt_core.readers.vocabulary import TABLES

KINDS = {kind: tuple(table.roles) for kind, table in TABLES.items()}
ROLE_LABELS = {key: role.label for table in TABLES.values() for key, role in table.roles.items()}
TRIP_ENDS = ("origin_lat", "origin_lon", "destination_lat", "destination_lon")
