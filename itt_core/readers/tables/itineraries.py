"""Routes to promise arrivals for: each begins at any stop, at a date and time of its own."""

import numpy as np
import pandas as pd

from itt_core.model.ids import id_finder
from itt_core.model.stops import Stops
from itt_core.readers.options import AUTOMATIC, ReadOptions
from itt_core.readers.sources import Source
from itt_core.readers.tables.departures import local_departures
from itt_core.readers.tables.form import read_form

MOST_ROWS = 200_000


def read_itineraries(
    source: Source, stops: Stops, options: ReadOptions = AUTOMATIC
) -> pd.DataFrame:
    """`route`, `stop` and local `departure`, a row for each row of the file."""
    form = read_form(source, "itineraries", options, MOST_ROWS, "Split it by day.")
    ids = pd.Series(form.texts("stop")).map(id_finder(stops.ids))
    form.require(ids.notna().to_numpy(), "stop", "Give the id of a stop on the stop list.")
    names = pd.Series(form.texts("route"))
    # People often name a route only beside its first stop.
    names = names.mask(names == "").ffill().fillna("")
    departure = local_departures(form, options)
    form.require(
        names.duplicated().to_numpy() | ~np.isnat(departure),
        "departure",
        "A route's first row needs a date and a time, such as 2026-03-02 08:00.",
    )
    return pd.DataFrame({"route": names, "stop": ids, "departure": departure})
