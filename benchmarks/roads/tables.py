"""Road tables beside OSRM's: how well they agree, and how long they take from the extract on."""

import json
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path

import numpy as np

from benchmarks.harness import DATA, peak_memory, print_table, timed
from benchmarks.roads.addresses import mapped
from benchmarks.roads.generated import write_grid
from benchmarks.roads.osrm_server import osrm_python, prepare, routed
from itt_core.model.geo import DETOUR, distance_m
from itt_core.roads.network import Network
from itt_core.roads.osm_file import EVERYWHERE
from itt_core.roads.sources import named_source
from itt_core.roads.web import Server

TOWNS = ("heidelberg", "porto", "midtown")
_SIZES = (100, 1_000)
_NO_OSRM = "OSRM is left out: set OSRM_PYTHON to a Python that has osrm-bindings."


def agreement() -> None:
    if osrm_python() is None:
        print(_NO_OSRM)
        return
    header = ("Extract", "Km: median", "90th percentile", "Minutes: median", "Straight × 1.3")
    print_table("Difference from OSRM, among 100 mapped houses", header, map(_differences, TOWNS))


def speed() -> None:
    header = ("Extract", "Engine", "Ready", *(f"{size:,} stops" for size in _SIZES), "Memory")
    rows = [("porto", "ours", *_ours(_extract("porto")))]
    if osrm_python() is None:
        print(_NO_OSRM)
    else:
        rows.append(("porto", "OSRM", *_osrms(_extract("porto")), ""))
    print_table("From the extract to tables", header, rows)


def large() -> None:
    streets = 10 * len(_network(_extract("porto")).streets())
    path = write_grid(_scratch() / "grid.osm.pbf", streets)
    header = ("Streets", "Ready", f"{_SIZES[0]} stops", "Memory")
    print_table("A generated grid", header, [(f"{streets:,}", *_ours(path, _SIZES[:1]))])


def _differences(town: str) -> tuple[str, ...]:
    houses = [points[0] for points in mapped(town)[0].values()]
    points = np.random.default_rng(0).permutation(houses)[:100]
    with _osrm(_extract(town)) as url:
        minutes, km = _network(url).table(points)
    legs = np.isfinite(km) & (minutes > 0)
    straight = DETOUR * distance_m(points[:, :1], points[:, 1:], *points.T) / 1000
    tables = zip(
        (*_network(_extract(town)).table(points), straight), (minutes, km, km), strict=True
    )
    of_minutes, of_km, of_straight = (np.abs(one[legs] / other[legs] - 1) for one, other in tables)
    shares = *np.quantile(of_km, [0.5, 0.9]), np.median(of_minutes), np.median(of_straight)
    return town, *(f"{share:.1%}" for share in shares)


def _ours(extract: Path, sizes: tuple[int, ...] = _SIZES) -> list[str]:
    """Measured in a fresh process, with no prepared roads in its cache."""
    output, peak = peak_memory("-m", __name__, str(extract), *map(str, sizes))
    return [*(f"{seconds:.1f} s" for seconds in json.loads(output)), f"{peak:.1f} GB"]


def _osrms(extract: Path) -> list[str]:
    """Its server is let off its limit of 100 points, so that a table takes one request."""
    times = [_prepared(extract)[1]]
    with _osrm(extract, "--max-table-size", str(max(_SIZES))) as url:
        for size in _SIZES:
            places = ";".join(f"{x:.5f},{y:.5f}" for y, x in _stops(_network(extract), size))
            asked = f"/table/v1/driving/{places}", {"annotations": "duration,distance"}
            (status, _), seconds = timed(partial(Server(url, "OSRM server").get, *asked))
            assert status == 200
            times.append(seconds)
    return [f"{seconds:.1f} s" for seconds in times]


def _stops(network: Network, count: int) -> np.ndarray:
    """Points up to about 20 m beside the streets on which a van may stop."""
    streets, chance = network.streets(), np.random.default_rng(count)
    chosen = chance.choice(np.flatnonzero(streets.rule("may_stop")), count, replace=False)
    middles = [streets.part(2 * street, 0.5, 0.5)[0] for street in chosen]
    return network.nearest(np.array(middles)) + chance.uniform(-2e-4, 2e-4, (count, 2))


@contextmanager
def _osrm(extract: Path, *options: str) -> Iterator[str]:
    with routed(_prepared(extract)[0], *options) as url:
        yield url


@cache
def _prepared(extract: Path) -> tuple[Path, float]:
    return timed(partial(prepare, extract, _scratch() / extract.name.partition(".")[0]))


@cache
def _network(where: Path | str) -> Network:
    return Network(named_source(where), EVERYWHERE)


def _extract(town: str) -> Path:
    return DATA / "roads" / f"{town}.osm.pbf"


def _scratch() -> Path:
    return Path(_folder().name)


_folder = cache(tempfile.TemporaryDirectory)

if __name__ == "__main__":
    os.environ["ITT_ROADS_CACHE"] = str(_scratch())
    roads = _network(sys.argv[1])
    times = [timed(roads.router)[1]]
    times += [
        timed(partial(roads.router().table, *[_stops(roads, int(n))] * 2))[1] for n in sys.argv[2:]
    ]
    print(json.dumps(times))
