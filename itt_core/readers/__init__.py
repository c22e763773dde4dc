"""Files as people save them, turned into checked tables with a reason for each dropped row.

`sources` finds the files, `formats` makes sheets of cells of them, `columns` gives their columns
roles, and `cells` reads the values. `logs`, `stop_lists` and `tables` put these together, with the
words in `vocabulary`.
"""

from itt_core.readers.cells.clocks import parse_clock
from itt_core.readers.logs.reading import Log, log_files, read_log
from itt_core.readers.options import ReadOptions
from itt_core.readers.previews import Preview, preview
from itt_core.readers.report import Report
from itt_core.readers.sources import MAX_UNPACKED_BYTES, Source, Upload
from itt_core.readers.stop_lists.days import EVERY_DAY
from itt_core.readers.stop_lists.reading import StopList, read_days, read_depots, read_stops
from itt_core.readers.tables.departures import read_departures
from itt_core.readers.tables.fleets import read_fleet
from itt_core.readers.tables.intervals import read_intervals
from itt_core.readers.tables.plans import read_routes
from itt_core.readers.tables.reading import Reading
from itt_core.readers.templates import TEMPLATES, template
from itt_core.readers.zones import in_zone_of

__all__ = [
    "EVERY_DAY",
    "MAX_UNPACKED_BYTES",
    "TEMPLATES",
    "Log",
    "Preview",
    "ReadOptions",
    "Reading",
    "Report",
    "Source",
    "StopList",
    "Upload",
    "in_zone_of",
    "log_files",
    "parse_clock",
    "preview",
    "read_days",
    "read_departures",
    "read_depots",
    "read_fleet",
    "read_intervals",
    "read_log",
    "read_routes",
    "read_stops",
    "template",
]
