"""Plans on fixed times against the best known, beside other solvers with the same seconds."""

import json
import sys
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import numpy as np

from benchmarks.fleet import peers
from benchmarks.fleet.vrplib import as_problem, as_tours, cost_of, read_instance, read_solution
from benchmarks.harness import DATA, peak_memory, print_table, timed
from benchmarks.tour_instances import published
from itt_core import SolveOptions, solve

SECONDS, LARGE_SECONDS = 10, 60
_METHOD = "Ours and VROOM use two cores, the others one. Every plan passes the same checker."


def ours(path: Path, seconds: float) -> tuple[float, float]:
    """The cost of our plan, and the seconds that it took."""
    case = read_instance(path)
    problem = as_problem(case)
    plan, taken = timed(lambda: solve(problem, "mean", SolveOptions(seconds=seconds)))
    return cost_of(case, as_tours(case, plan)), taken


def _peers(path: Path, seconds: float) -> list[float]:
    """The costs of PyVRP's plan and of VROOM's, which is NaN where it lacks a rule."""
    case = read_instance(path)
    offered = case.family in peers.VROOM_FAMILIES
    return [
        cost_of(case, peers.by_pyvrp(path, case, seconds)),
        cost_of(case, peers.by_vroom(case, seconds)) if offered else np.nan,
    ]


def _best_known(path: Path) -> float:
    return cost_of(read_instance(path), read_solution(path.with_suffix(".sol")))


def _percent(gap: float) -> str:
    if np.isnan(gap):
        return "lacks a rule"
    return f"{gap:z.2%}" if gap < np.inf else "no lawful plan"


def solomon() -> None:
    def row(path: Path, best: float) -> list[object]:
        case, (cost, taken) = read_instance(path), ours(path, SECONDS)
        costs = cost, *_peers(path, SECONDS), cost_of(case, peers.by_ortools(case, SECONDS))
        return [path.stem, f"{taken:.1f}", *(_percent(each / best - 1) for each in costs)]

    print_table(
        f"Distance above the best known, given {SECONDS} s (target: within 0.3%). {_METHOD}",
        ["File", "Our seconds", "Ours", "PyVRP", "VROOM", "OR-Tools"],
        (row(DATA / "classic" / name, best) for name, best in published("vrptw").items()),
    )


def rich() -> None:
    def rows() -> Iterator[list[object]]:
        paths = sorted(set((DATA / "rich").glob("*.vrp")) - set(_large_files()))
        for family, files in groupby(paths, lambda path: path.stem.partition("-")[0]):
            gaps = []
            for path in files:
                cost, taken = ours(path, SECONDS)
                gaps.append(np.array([cost, *_peers(path, SECONDS)]) / _best_known(path) - 1)
                yield [path.stem, f"{taken:.1f}", *map(_percent, gaps[-1])]
            yield [f"{family}, mean", "", *map(_percent, np.mean(gaps, axis=0))]

    print_table(
        f"Cost above the best known, given {SECONDS} s (target: no family behind PyVRP; aim: "
        f"within 1%). {_METHOD}",
        ["File", "Our seconds", "Ours", "PyVRP", "VROOM"],
        rows(),
    )


def _large_files() -> list[Path]:
    return sorted((DATA / "rich").glob("VRPTW-*.vrp"))


def large() -> None:
    def row(path: Path) -> list[object]:
        output, gigabytes = peak_memory("-m", __name__, str(path))
        cost, taken = json.loads(output)
        gaps = np.array([cost, *_peers(path, LARGE_SECONDS)]) / _best_known(path) - 1
        return [path.stem, f"{taken:.1f}", f"{gigabytes:.2f}", *map(_percent, gaps)]

    print_table(
        f"1,000 stops: distance above the best known, given {LARGE_SECONDS} s (target: within 1%, "
        f"ahead of PyVRP, under 2 GB). {_METHOD}",
        ["File", "Our seconds", "Our peak GB", "Ours", "PyVRP", "VROOM"],
        map(row, _large_files()),
    )


if __name__ == "__main__":
    print(json.dumps(ours(Path(sys.argv[1]), LARGE_SECONDS)))
