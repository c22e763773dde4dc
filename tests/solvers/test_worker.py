import time

import numpy as np

from itt_core import Intervals, SolveOptions, Stop, Stops, from_table, make_problem, solve
from itt_core.evaluation.worked_example import example_problem
from itt_core.solvers.batch import SolveRequest
from itt_core.solvers.worker import DIED, Job


def long_job(ended):
    """A job that has reported its first plan and is far from done."""
    lower = np.random.default_rng(0).uniform(1, 50, (150, 150)) * (1 - np.eye(150))
    stops = Stops(tuple(Stop(id=str(at)) for at in range(150)))
    problem = make_problem(stops, from_table(Intervals.given(stops.ids, lower, 3 * lower)))
    job = Job([SolveRequest("Long", problem, "regret", SolveOptions(seconds=100))], ended.append)
    while job.running and not job.plans:
        time.sleep(0.02)
    return job


def test_a_worker_gives_the_plan_that_a_direct_solve_gives():
    problem, ended = example_problem(), []
    job = Job(
        [SolveRequest(name, problem, name, SolveOptions()) for name in ("mean", "hmu")],
        ended.append,
    )
    job.wait()
    assert job.plans == {0: solve(problem, "mean"), 1: solve(problem, "hmu")}
    assert (job.error, job.progress.fraction, ended) == (None, 1, [job])


def test_cancel_keeps_the_best_plan_so_far():
    job = long_job(ended := [])
    job.cancel()
    assert sorted(map(int, job.plans[0].routes[0].stops)) == list(range(1, 150))
    assert (job.error, job.plans[0].proven, ended) == (None, False, [job])


def test_a_dead_worker_gives_a_message():
    job = long_job([])
    job.process.kill()
    job.wait()
    assert job.error == DIED
    assert job.plans


def test_bad_input_comes_back_as_its_message():
    job = Job([SolveRequest("", example_problem(), "magic", SolveOptions())], lambda _: None)
    job.wait()
    assert job.error.startswith("Strategy magic is unknown")
