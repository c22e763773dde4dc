"""What commands write: never over an input, and in a form that any console and parser takes."""

import io
import json
import sys
from dataclasses import dataclass

import numpy as np
import pytest

from itt_core.cli.printing import print_json

pytestmark = pytest.mark.usefixtures("town")

PLAN = "plan --strategy mean --work 0.05 --seconds 60 --stops stops.csv"


@pytest.mark.parametrize(
    "command",
    [
        f"{PLAN} --speed 20 -o stops.csv",
        f"{PLAN} --speed 20 -o logs/../stops.csv",
        f"{PLAN} --log legs.csv -o legs.csv",
        f"{PLAN} --log link.csv -o legs.csv",
        "report --stops stops.csv --log legs.csv -o link.csv",
        "intervals legs.csv --stops stops.csv --for logs/march.csv -o logs/march.csv",
        "visits legs.csv -o legs.csv",
        "legs legs.csv --propose-stops legs.csv",
        "legs logs -o logs/march.csv",
    ],
)
def test_no_command_writes_over_one_of_its_inputs(itt, town, command):
    (town / "logs").mkdir()
    (town / "logs" / "march.csv").write_text("a log")
    (town / "link.csv").symlink_to("legs.csv")
    before = {file: file.read_bytes() for file in town.rglob("*.csv")}
    assert "one of this command's inputs" in itt(*command.split(), code=2).err
    assert {file: file.read_bytes() for file in town.rglob("*.csv")} == before


def test_two_results_do_not_share_a_file_but_an_old_result_is_replaced(itt, town):
    twice = itt("legs", "legs.csv", "--propose-stops", "out.csv", "-o", "./out.csv", code=2)
    assert "Give each its own file" in twice.err
    (town / "out.csv").write_text("old")
    itt("legs", "legs.csv", "-o", "out.csv")
    assert (town / "out.csv").read_text().startswith("origin,")


@pytest.mark.parametrize(
    ("encoding", "parts"),
    [("ascii", ["Cakovec Muller \\u6771", "+/-"]), ("cp1252", ["Cakovec Müller", "±"])],
)
def test_a_plan_prints_on_a_console_that_lacks_its_letters(itt, town, monkeypatch, encoding, parts):
    stops = town / "stops.csv"
    stops.write_text(stops.read_text().replace("Bakery", "Čakovec Müller 東"), "utf-8")
    console = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", console)
    itt(*PLAN.split(), "--speed", 20)
    printed = console.buffer.getvalue().decode(encoding)
    assert all(part in printed for part in parts)


def test_json_takes_numpy_values_and_has_no_infinity(capsys):
    @dataclass
    class Found:
        proven: np.bool_

    print_json([Found(np.True_), np.int64(3), np.float32("inf"), np.array([np.nan, 0.5]), "Č"])
    printed = capsys.readouterr().out
    assert printed.isascii()
    assert json.loads(printed) == [{"proven": True}, 3, None, [None, 0.5], "Č"]
