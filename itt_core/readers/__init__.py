"""Files as people save them, turned into checked tables with a reason for each dropped row."""

from itt_core.readers.clean import (
    ROLE_LABELS,
    SUFFIXES,
    Log,
    Preview,
    StopList,
    in_zone_of,
    log_files,
    parse_clock,
    preview,
    read_departures,
    read_intervals,
    read_log,
    read_routes,
    read_stops,
    timezone_at,
)
from itt_core.readers.options import ReadOptions
from itt_core.readers.report import Report
from itt_core.readers.sources import MAX_UNPACKED_BYTES, MAX_UPLOAD_BYTES, Source, Upload
from itt_core.readers.templates import TEMPLATES, template

__all__ = [
    "MAX_UNPACKED_BYTES",
    "MAX_UPLOAD_BYTES",
    "ROLE_LABELS",
    "SUFFIXES",
    "TEMPLATES",
    "Log",
    "Preview",
    "ReadOptions",
    "Report",
    "Source",
    "StopList",
    "Upload",
    "in_zone_of",
    "log_files",
    "parse_clock",
    "preview",
    "read_departures",
    "read_intervals",
    "read_log",
    "read_routes",
    "read_stops",
    "template",
    "timezone_at",
]
