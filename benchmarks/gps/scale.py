"""Time and memory from CSV to legs: one large file, and folders of daily files."""

import tempfile
from pathlib import Path

import pandas as pd
import pyarrow
import pyarrow.csv

from benchmarks.harness import peak_memory, print_table, timed
from itt_core.gps import demo_stops, generate_pings, match_legs, observe
from itt_core.model.bundle import DATA
from itt_core.readers import read_log

STOPS = DATA / "demo" / "stops.csv"
REPEATS = 3


def large():
    pings = generate_pings(demo_stops(), 40, seed=3, vans=100, interval_s=10).pings
    with tempfile.TemporaryDirectory() as scratch:
        paths = {
            rows: _write(pings[:rows], Path(scratch) / f"{rows}.csv") for rows in (10**6, 10**7)
        }
        del pings
        print_table(
            f"One CSV file of generated pings to matched legs, best of {REPEATS}. The command also "
            "starts Python and writes the legs; beside it, Python starts and pyarrow parses.",
            [
                "Pings",
                "Run as",
                "Seconds",
                "pyarrow",
                "Ratio (target: 2.5 at 10M)",
                "Peak GB (target 2)",
            ],
            (
                (f"{rows:,}", *measure(path))
                for measure in (_in_python, _as_command)
                for rows, path in paths.items()
            ),
        )


def folder():
    day = generate_pings(demo_stops(), 1, seed=3, vans=50, interval_s=10).pings
    with tempfile.TemporaryDirectory() as scratch:
        print_table(
            "`itt legs` on a folder of daily files of 50 generated vans.",
            ["Days", "Pings", "Seconds", "Peak GB (target: no growth)"],
            (_daily(day, days, Path(scratch) / "log") for days in (10, 40, 160)),
        )


def _in_python(path):
    stops = demo_stops()
    ours_s = _best(lambda: match_legs(observe(read_log(path)).legs, stops))
    return "Python calls", *_compared(ours_s, _best(lambda: pyarrow.csv.read_csv(path))), ""


def _as_command(path):
    parse, peaks = f"import pyarrow.csv; pyarrow.csv.read_csv({str(path)!r})", []
    ours_s = _best(lambda: peaks.append(_itt_legs(path)))
    parse_s = _best(lambda: peak_memory("-c", parse))
    return "`itt legs`", *_compared(ours_s, parse_s), f"{max(peaks):.2f}"


def _best(work):
    """Back to back, since taking turns would charge each side for getting its memory again."""
    return min(timed(work)[1] for _ in range(REPEATS))


def _compared(ours_s, parse_s):
    return f"{ours_s:.2f}", f"{parse_s:.2f}", f"{ours_s / parse_s:.1f}"


def _daily(day, days, log):
    log.mkdir(exist_ok=True)
    for number in range(len(list(log.iterdir())), days):
        later = day.assign(timestamp=day["timestamp"] + pd.Timedelta(days=number))
        _write(later, log / f"{number:03}.csv")
    peak_gb, seconds = timed(lambda: _itt_legs(log))
    return days, f"{days * len(day):,}", f"{seconds:.1f}", f"{peak_gb:.2f}"


def _itt_legs(log):
    """Run the command afresh, and return its peak GB."""
    arguments = ["legs", log, "--stops", STOPS, "-o", log.parent / "legs.csv"]
    return peak_memory("-c", "from itt_core.cli import main; main()", *map(str, arguments))[1]


def _write(pings, path):
    local = pings["timestamp"].dt.tz_localize(None).dt.as_unit("s")
    table = pyarrow.table(pings.assign(timestamp=local).reset_index(drop=True))
    pyarrow.csv.write_csv(table, path, pyarrow.csv.WriteOptions(quoting_style="none"))
    return path
