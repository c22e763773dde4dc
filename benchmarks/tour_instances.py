"""The published and generated tour instances, read into the project's terms."""

import numpy as np
import pandas as pd

from benchmarks.harness import DATA
from itt_core.intervals import from_table, make_problem
from itt_core.model.arrays import Floats
from itt_core.model.intervals import Intervals
from itt_core.model.options import SolveOptions
from itt_core.model.problem import Problem
from itt_core.model.stops import Stop, Stops
from itt_core.solvers.limit import Limit
from itt_core.solvers.tour.tour_run import TourRun


def read_tsplib(name: str) -> Floats:
    """The distances of a TSPLIB file with plane coordinates, a full matrix or a lower triangle."""
    head, _, body = (DATA / "classic" / name).read_text().partition("_SECTION")
    fields = dict(line.replace(" ", "").split(":", 1) for line in head.splitlines() if ":" in line)
    size = int(fields["DIMENSION"])
    words = body.split()
    if fields["EDGE_WEIGHT_TYPE"] == "EUC_2D":
        points = np.array(words[: 3 * size], dtype=float).reshape(size, 3)[:, 1:]
        return np.floor(np.linalg.norm(points[:, None] - points, axis=2) + 0.5)
    if fields["EDGE_WEIGHT_FORMAT"] == "FULL_MATRIX":
        times = np.array(words[: size * size], dtype=float).reshape(size, size)
    else:
        times = np.zeros((size, size))
        times[np.tril_indices(size)] = words[: size * (size + 1) // 2]
        times = times + times.T
    np.fill_diagonal(times, 0)
    return times


def read_tsptw(name: str) -> tuple[Floats, Floats, Floats]:
    """Travel times with service included, and when each window opens and closes."""
    numbers = np.array((DATA / "classic" / name).read_text().split(), dtype=float)
    size = int(numbers[0])
    times = numbers[1 : 1 + size * size].reshape(size, size)
    np.fill_diagonal(times, 0)
    opens, closes = numbers[1 + size * size :].reshape(size, 2).T.copy()
    return times, opens, closes


def published(*families: str) -> dict[str, float]:
    """The best known value of each classic file in those families."""
    table = pd.read_csv(DATA / "classic" / "best_known.csv").query("family in @families")
    return dict(zip(table.file, table.best_known, strict=True))


def regret_instances() -> pd.DataFrame:
    """By name: the size `n`, HMU's regret, the `best` known and whether that is `proven`."""
    return pd.read_csv(DATA / "regret" / "best_known.csv", index_col="name")


def read_regret(name: str) -> Problem:
    legs = pd.read_csv(DATA / "regret" / f"{name}.csv")
    lower, upper = np.zeros((2, *[legs.destination.max() + 1] * 2))
    lower[legs.origin, legs.destination] = legs.lower
    upper[legs.origin, legs.destination] = legs.upper
    return as_problem(np.maximum(lower, lower.T), np.maximum(upper, upper.T))


def run_on(problem: Problem, seconds: float, work: float | None = None) -> TourRun:
    """A run on all stops, for calling one of the tour solvers directly."""
    options = SolveOptions(seconds=seconds, work=work)
    return TourRun(problem, "", options, Limit.of(options), ids=problem.stops.ids, departure=0.0)


def as_problem(lower: Floats, upper: Floats, stops: Stops | None = None) -> Problem:
    stops = stops or Stops(tuple(Stop(id=str(row)) for row in range(len(lower))))
    intervals = Intervals.given(stops.ids, lower, upper)
    return make_problem(stops, from_table(intervals), start=0)
