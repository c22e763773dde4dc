"""Time and memory of generated tours, from the case study's size to 500 stops."""

import os
import sys
import tempfile
from statistics import median

import numpy as np

from benchmarks.harness import peak_memory, print_table, timed
from benchmarks.tour_instances import as_problem
from itt_core.model.options import SolveOptions
from itt_core.model.problem import Problem
from itt_core.model.stops import Stop, Stops
from itt_core.solvers import solve

SECONDS = 5
CASES = (("hmu", False), ("regret", False), ("exact", False), ("regret", True))


def small() -> None:
    def milliseconds(strategy: str, windows: bool) -> str:
        problems = [generated(14, windows, seed) for seed in range(20)]
        runs = [timed(lambda: solve(problem, strategy)) for problem in problems]  # noqa: B023
        return f"{median(seconds for _, seconds in runs) * 1e3:.0f}"

    print_table(
        "Milliseconds for a proven tour of 14 stops and its regret; the median of 20.",
        ("Strategy", "No windows", "Windows"),
        ((name, milliseconds(name, False), milliseconds(name, True)) for name in ("mean", "hmu")),
    )


def large() -> None:
    rows = [_in_new_process(*case, "warm") for case in CASES]
    rows += [_in_new_process(*case, "cold") for case in CASES[1::2]]
    print_table(
        f"500 stops in a new process (targets: within the limit of {SECONDS} s, under 2 GB). "
        "Seconds include loading the solvers; with a cold cache they also include the wait "
        "for the compiler, which the limit does not cover.",
        ("Strategy", "Windows", "Cache", "Seconds", "Peak GB"),
        rows,
    )


def generated(size: int, windows: bool, seed: int = 0) -> Problem:
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, 30, (size, 2))
    lower = np.linalg.norm(points[:, None] - points, axis=2)
    upper = lower * rng.uniform(1, 2, lower.shape)
    opens = rng.uniform(0, 30 * size**0.5, size)
    stops = [Stop(id="0")] + [
        Stop(id=str(row), window_start=opens[row], window_end=opens[row] + 120)
        for row in range(1, size)
    ]
    return as_problem(lower, upper, Stops(tuple(stops)) if windows else None)


def _in_new_process(strategy: str, windows: bool, cache: str) -> tuple[object, ...]:
    with tempfile.TemporaryDirectory() as empty:
        folder = empty if cache == "cold" else ""
        seconds, peak = peak_memory("-m", __name__, strategy, "windows" * windows, folder)
    return strategy, "yes" if windows else "no", cache, seconds.strip(), f"{peak:.2f}"


def _solve_once(strategy: str, windows: str, cache_folder: str) -> None:
    if cache_folder:
        os.environ["NUMBA_CACHE_DIR"] = cache_folder
    problem = generated(500, bool(windows))
    _, seconds = timed(lambda: solve(problem, strategy, SolveOptions(seconds=SECONDS)))
    print(f"{seconds:.2f}")


if __name__ == "__main__":
    _solve_once(*sys.argv[1:])
