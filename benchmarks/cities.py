"""The two real logs, each with the day that splits it into a fitted and a later part."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from benchmarks.harness import DATA
from itt_core.intervals import split_legs
from itt_core.model.stops import Stop, Stops

SPLITS = {"san-francisco": date(2008, 6, 2), "new-york": date(2018, 10, 1)}


@dataclass(frozen=True, eq=False)
class City:
    stops: Stops
    earlier: pd.DataFrame
    later: pd.DataFrame


def load_city(name: str) -> City:
    table = pd.read_csv(DATA / name / "stops.csv", dtype={"id": str}).set_index("id")
    stops = Stops(tuple(Stop(id=row.Index, lat=row.lat, lon=row.lon) for row in table.itertuples()))
    text = {"origin": str, "destination": str, "vehicle": str}
    legs = pd.read_csv(DATA / name / "legs.csv.gz", dtype=text, parse_dates=["departure"])
    for end in ("origin", "destination"):
        for axis in ("lat", "lon"):
            legs[f"{end}_{axis}"] = legs[end].map(table[axis])
    return City(stops, *split_legs(legs, SPLITS[name]))
