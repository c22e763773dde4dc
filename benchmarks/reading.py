"""How fast logs are read, beside what pyarrow needs just to parse the same file.

The pings are generated. Each reader runs in a fresh process, with imports left out of its time.
It reads the file twice: the second time it can reuse memory, which helps pyarrow more than us.
"""

import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from benchmarks.harness import peak_memory, print_table, timed
from itt_core.readers import Upload, read_log

RUNS = 3
VEHICLES = 200
PIECE = 1_000_000

Spelling = Callable[[pa.Array], pa.Array]


def iso(times: pa.Array) -> pa.Array:
    return times.cast(pa.string())


def iso_utc(times: pa.Array) -> pa.Array:
    return pc.binary_join_element_wise(pc.replace_substring(iso(times), " ", "T"), "Z", "")


def day_first(times: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(iso(times), r"(....)-(..)-(..)", r"\3/\2/\1")


def write_pings(path: Path, rows: int, spell: Spelling, separator: str = ",") -> None:
    """Each vehicle reports every 30 s from 25 March on, so ten million cross a clock change."""
    random = np.random.default_rng(0)
    names = pa.array([f"van-{number}" for number in range(VEHICLES)])
    style = pyarrow.csv.WriteOptions(
        include_header=False, delimiter=separator, quoting_style="none"
    )
    with path.open("wb") as file:
        file.write(f"{separator.join(['vehicle', 'timestamp', 'lat', 'lon'])}\n".encode())
        for first in range(0, rows, PIECE):
            row = np.arange(first, min(first + PIECE, rows))
            times = np.datetime64("2026-03-25T00:00:00") + row * 30 // VEHICLES
            times[times.astype("M8[h]") == np.datetime64("2026-03-29T02")] += 3600
            lat, lon = (
                pa.array((at + random.random(len(row)) / 5).round(6)) for at in (52.2, 10.4)
            )
            if separator == ";":
                lat, lon = (pc.replace_substring(c.cast(pa.string()), ".", ",") for c in (lat, lon))
            columns = [names.take(row % VEHICLES), spell(pa.array(times)), lat, lon]
            pyarrow.csv.write_csv(pa.table(columns, names=list("abcd")), file, style)


def read_twice(reader: str, path: str, separator: str) -> None:
    read_log(Upload("first.csv", b"time,lat,lon\n2026-03-02 08:00,52.2,10.5\n"))
    style = pyarrow.csv.ParseOptions(delimiter=separator)
    readers = {
        "pyarrow": lambda: pyarrow.csv.read_csv(path, parse_options=style),
        "ours": lambda: read_log(path).pings,
    }
    (rows, first_s), (_, again_s) = (timed(lambda: len(readers[reader]())) for _ in range(2))
    print(rows, first_s, again_s)


def best_of_runs(path: Path, rows: int, separator: str) -> list[np.ndarray]:
    """For pyarrow and for us: first seconds, second seconds and GB. Turns spread the noise."""
    runs: dict[str, list[list[float]]] = {"pyarrow": [], "ours": []}
    for reader in [*runs] * RUNS:
        output, gb = peak_memory("-m", "benchmarks.reading", reader, str(path), separator)
        count, *seconds = map(float, output.split())
        if count != rows:
            raise RuntimeError(f"{reader} read {count} of {rows} rows")
        runs[reader].append([*seconds, gb])
    return [np.min(each, axis=0) for each in runs.values()]


def measured() -> Iterator[list[str]]:
    cases = (
        ("clean, local time", 1_000_000, iso, ","),
        ("clean, local time", 10_000_000, iso, ","),
        ("clean, UTC", 10_000_000, iso_utc, ","),
        ("day first, decimal comma (pyarrow leaves it text)", 10_000_000, day_first, ";"),
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "pings.csv"
        for name, rows, spell, separator in cases:
            write_pings(path, rows, spell, separator)
            peer, ours = best_of_runs(path, rows, separator)
            cells = (f"{a:.2f} / {b:.2f} = {a / b:.2f} x" for a, b in zip(ours, peer, strict=True))
            yield [name, f"{rows:,}", *cells]


if __name__ == "__main__":
    if len(sys.argv) > 1:
        read_twice(*sys.argv[1:])
    else:
        print_table(
            f"Reading generated pings from CSV, ours / pyarrow (best of {RUNS})",
            ["File", "Pings", "First read, s", "Second read, s", "Peak GB"],
            measured(),
        )
