"""Solving before the compiled code is there, and how it gets there."""

import os
import subprocess
import sys

import pytest
from pytest import approx

from itt_core.model.options import SolveOptions
from itt_core.solvers import solve
from itt_core.solvers.compiling import NOT_COMPILED
from tests.solvers.brute import order_of, random_problem

KERNEL = """
from itt_core.solvers.compiling import cached_njit

@cached_njit()
def answer():
    return {}

def load():
    answer()
"""
WAIT_FOR_IT = """
import time
from itt_core.solvers.compiling import is_ready
from itt_core.solvers.limit import Limit
import tiny

limit = Limit(1, time.monotonic() + 100)
at_once = is_ready(tiny.load, limit)
while not is_ready(tiny.load, limit) and limit.seconds_left:
    time.sleep(0.1)
print(at_once, tiny.answer(), sum(tiny.answer.stats.cache_hits.values()))
"""


@pytest.fixture
def go_cold(monkeypatch):
    def from_now_on():
        monkeypatch.setattr("itt_core.solvers.task.is_ready", lambda *_: False)
        monkeypatch.setattr("itt_core.solvers.task._LEAST_USEFUL_S", 1e9)

    return from_now_on


def test_or_tools_proves_the_same_tour_on_a_cold_cache(tour_kernels, go_cold):
    problem, options = random_problem(18), SolveOptions(seconds=100)
    warm = solve(problem, "mean", options)
    go_cold()
    cold = solve(problem, "mean", options)
    assert cold.proven and cold.routes == warm.routes and not cold.notes
    assert cold.regret.minutes == approx(warm.regret.minutes, abs=1e-3)


@pytest.mark.parametrize("strategy", ["regret", "exact"])
def test_a_search_that_lacked_compiled_code_says_so(strategy, go_cold):
    go_cold()
    plan = solve(random_problem(14), strategy)
    assert sorted(order_of(plan.routes[0])) == list(range(1, 14))
    assert not plan.proven and NOT_COMPILED in plan.notes


def test_code_is_compiled_in_the_background_once_and_again_after_an_edit(tmp_path, pytestconfig):
    def run():
        places = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(tmp_path)}
        command = [sys.executable, "-c", WAIT_FOR_IT]
        root, env = pytestconfig.rootpath, os.environ | places
        return subprocess.check_output(command, cwd=root, env=env, text=True).split()

    (tmp_path / "tiny.py").write_text(KERNEL.format(42))
    assert run() == ["False", "42", "1"]
    assert run() == ["True", "42", "1"]
    (tmp_path / "neighbour.py").write_text("# A kernel might call something in here.")
    assert run() == ["False", "42", "1"]
