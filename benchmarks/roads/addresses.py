"""How many typed addresses are found, and how many are placed wrongly."""

import os
import random
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import osmium
import pandas as pd

from benchmarks.harness import DATA, print_table, timed
from benchmarks.roads.typing_styles import AMERICAN, GERMAN, PORTUGUESE, Address, typed
from itt_core.model.geo import distance_m
from itt_core.model.options import ignore_progress
from itt_core.roads.addresses.book import Found
from itt_core.roads.addresses.gazetteer import Gazetteer
from itt_core.roads.addresses.reading import read_entries
from itt_core.roads.osm_file import EVERYWHERE
from itt_core.roads.sources import named_source

STYLES = {"midtown": AMERICAN, "heidelberg": GERMAN, "porto": PORTUGUESE}
RIGHT_M = 50
_TYPED = 2_000


class Trial(NamedTuple):
    """A typed address, what was found, and how far that is from the truth; NaN if not placed."""

    text: str
    found: Found
    metres: float


def print_accuracy() -> None:
    header = ("Extract", "Typed", "Count", f"Within {RIGHT_M} m", "Not placed", "Placed wrongly")
    kinds = {
        "mapped houses": mapped_houses,
        "streets with no mapped house": bare_streets,
        "streets taken off the map": absent_streets,
    }
    rows = ((town, name, *_shares(kind(town))) for town in STYLES for name, kind in kinds.items())
    print_table("Addresses", header, rows)


def print_speed() -> None:
    """The whole of `itt locate` on Midtown, in a fresh process: with an empty cache, then again."""
    chance = random.Random(1)
    chosen = chance.sample(list(mapped("midtown")[0]), 1_000)
    with tempfile.TemporaryDirectory() as folder:
        stops, extract = Path(folder) / "stops.csv", DATA / "roads" / "midtown.osm.pbf"
        texts = [typed(address, AMERICAN, chance) for address in chosen]
        pd.DataFrame({"address": texts}).to_csv(stops, index_label="id")
        command = [sys.executable, "-m", "itt_core", "locate", stops, "--roads", extract]
        environment = os.environ | {"ITT_ROADS_CACHE": str(Path(folder) / "cache")}
        run = partial(subprocess.run, command, env=environment, check=True, capture_output=True)
        rows = ((name, f"{timed(run)[1]:.1f} s") for name in ("first", "second"))
        print_table("itt locate on 1,000 addresses", ("Run", "Time"), rows)


def mapped_houses(town: str, seed: int = 0, count: int = _TYPED) -> list[Trial]:
    houses, _ = mapped(town)
    chosen = random.Random(seed).choices(list(houses), k=count)
    places = defaultdict(list)
    for address, points in houses.items():
        places[address.number.lower(), address.street] += points
    truths = [(each, places[each.number.lower(), each.street]) for each in chosen]
    return list(_tried(town, Gazetteer(_entries(town)), truths, seed))


def bare_streets(town: str, seed: int = 0) -> list[Trial]:
    """Any point of the street is right. A name that several streets bear should not be placed."""
    houses, streets = mapped(town)
    names = sorted(set(streets) - {address.street for address in houses})
    chosen = random.Random(seed).sample(names, min(len(names), _TYPED))
    truths = [(Address("12", name), streets[name]) for name in chosen]
    return list(_tried(town, Gazetteer(_entries(town)), truths, seed))


def absent_streets(town: str, seed: int = 0) -> list[Trial]:
    """Each fifth of the names is taken off the map in turn, with its houses, and then typed.

    One that is still found where it belongs is mapped under a second name or spelling too.
    """
    (houses, streets), entries, trials = mapped(town), _entries(town), []
    numbers = {address.street: address for address in houses}
    names = random.Random(seed).sample(sorted(streets), len(streets))
    for fifth in range(5):
        hidden = names[fifth::5][: _TYPED // 5]
        truths = [(numbers.get(name, Address("12", name)), streets[name]) for name in hidden]
        trials += _tried(town, Gazetteer(entries[~entries["name"].isin(hidden)]), truths, seed)
    return trials


def _tried(town: str, gazetteer: Gazetteer, truths: list, seed: int) -> Iterator[Trial]:
    chance = random.Random(seed)
    for address, points in truths:
        found = gazetteer.find(text := typed(address, STYLES[town], chance))
        at = np.array([found.lat, found.lon], dtype=float)
        yield Trial(text, found, float(distance_m(*np.array(points).T, *at).min()))


def _shares(trials: list[Trial]) -> tuple[str, ...]:
    metres = np.array([trial.metres for trial in trials])
    parts = metres <= RIGHT_M, np.isnan(metres), metres > RIGHT_M
    return f"{len(trials):,}", *(f"{part.mean():.1%}" for part in parts)


def _entries(town: str):
    source = named_source(DATA / "roads" / f"{town}.osm.pbf")
    return read_entries(source, EVERYWHERE, ignore_progress)


@cache
def mapped(town: str) -> tuple[dict[Address, list], dict[str, list]]:
    """The points of each address and each street, read apart from the code under test."""
    houses, streets = defaultdict(list), defaultdict(list)
    kinds = osmium.osm.NODE | osmium.osm.WAY
    file = osmium.FileProcessor(DATA / "roads" / f"{town}.osm.pbf", kinds).with_locations()
    for each in file.with_filter(osmium.filter.KeyFilter("addr:housenumber", "highway")):
        nodes = [each] if each.is_node() else each.nodes
        points = [(node.lat, node.lon) for node in nodes if node.location.valid()]
        tags = [each.tags.get(f"addr:{key}", "") for key in ("housenumber", "street")]
        if all(tags) and points:
            tags += [each.tags.get(f"addr:{key}", "") for key in ("postcode", "city")]
            houses[Address(*tags)].append(tuple(np.mean(points, axis=0)))
        elif each.is_way() and "name" in each.tags and points:
            streets[each.tags["name"]] += points
    for address, points in houses.items():
        if address.street in streets:
            streets[address.street] += points
    return houses, streets
