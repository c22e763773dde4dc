"""What the newer rules cost a day that uses none of them, beside the first release."""

import json
import os
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.fleet import plain_day
from benchmarks.harness import print_table
from itt_core import Plan, Route, simulate
from itt_core.model.bundle import ROOT

RELEASE = "d8c9a53"
SIZES, SEEDS = (30, 200), range(2)


def _measure(package: Path, customers: int, strategy: str, seed: int) -> list[float]:
    """The seconds of a solve by the package in that folder, and its plan as we simulate it."""
    command = [sys.executable, plain_day.__file__, str(customers), strategy, str(seed)]
    output = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(package)})
    seconds, routes = json.loads(output)
    plan = Plan(strategy=strategy, routes=tuple(Route(tuple(r[0]), *r[1:]) for r in routes))
    outcome = simulate(plain_day.plain_day(customers), plan)
    return [seconds, outcome.cost.value, outcome.service_level.value]


def _row(released: Path, customers: int, strategy: str) -> list[object]:
    runs = [[_measure(at, customers, strategy, seed) for at in (ROOT, released)] for seed in SEEDS]
    now, then = np.mean(runs, axis=0)
    pairs = zip(now, then, (".1f", ",.0f", ".1%"), strict=True)
    return [customers, strategy, *(f"{a:{form}} ({b:{form}})" for a, b, form in pairs)]


def report() -> None:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE, "itt_core"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        print_table(
            f"Generated days with default options, over {len(SEEDS)} seeds. In brackets is release "
            f"{RELEASE} (target: at most 10% slower than it).",
            ["Stops", "Strategy", "Seconds", "Cost, simulated", "On time, simulated"],
            (_row(Path(folder), *case) for case in product(SIZES, ("mean", "service-level"))),
        )
