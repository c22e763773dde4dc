import io

import numpy as np
import pandas as pd
import pytest

from itt_core import read_intervals
from itt_core.exports.records import stops_table
from tests.intervals.town import STOPS, Town, on_leg

TOWN = Town(rush=1.6)
LOG = TOWN.log(3000)[["origin", "destination", "departure", "duration_s"]].round({"duration_s": 0})


@pytest.fixture
def intervals(itt, tmp_path, monkeypatch):
    """Runs `itt intervals` on the town's log, for the given rows of `trips` if there are any."""
    monkeypatch.chdir(tmp_path)
    LOG.to_csv("log.csv", index=False)
    stops_table(STOPS)[["id", "lat", "lon"]].to_csv("stops.csv", index=False)

    def run(*flags, trips=None, code=0):
        if trips is not None:
            (tmp_path / "trips.csv").write_text("\n".join(["origin,destination,departure", *trips]))
            flags += ("--for", "trips.csv")
        return itt("intervals", "log.csv", "--stops", "stops.csv", *flags, code=code)

    return run


def table_in(output):
    return pd.read_csv(io.StringIO(output))


def test_the_table_is_for_the_logs_hours_and_can_be_planned_on(intervals):
    output, remarks = intervals("-o", "out.csv")
    assert output == ""
    assert "from 06:00 to 20:00 on a weekday" in remarks
    assert "of 132 legs: own observations" in remarks
    table = read_intervals("out.csv")
    assert table.ids == STOPS.ids
    assert table.lower[1, 2] < TOWN.median(1, 2) < table.upper[1, 2]


def test_the_papers_method_gives_the_quantiles_of_a_legs_own_drives(intervals):
    table = table_in(intervals("--method", "empirical", "--quantiles", "0.1", "0.8").out)
    leg = table.loc[table["observations"].idxmax()]
    minutes = LOG.loc[on_leg(LOG, leg["origin"], leg["destination"]), "duration_s"] / 60
    assert [leg["lower"], leg["upper"]] == pytest.approx(np.quantile(minutes, [0.1, 0.8]), abs=1e-3)


def test_a_table_can_be_for_other_hours_and_days(intervals):
    starts = "07:30", "2026-04-11 07:30"
    weekday, saturday = (
        table_in(intervals("--between", at, "08:30").out)["mean"].sum() for at in starts
    )
    assert weekday / saturday == pytest.approx(TOWN.rush, rel=0.1)


def test_trips_come_back_in_order_each_with_the_interval_of_its_hour(intervals):
    trips = ["s5,s1,2026-04-07 13:00:00", "s5,s1,2026-04-07 08:00:00", "s2,s2,2026-04-06 09:00:00"]
    output, _ = intervals(trips=trips)
    assert [row.rsplit(",", 2)[0] for row in output.splitlines()[1:]] == trips
    noon, rush, standing = table_in(output)["upper"]
    assert rush / noon == pytest.approx(TOWN.rush, rel=0.15)
    assert standing == 0


@pytest.mark.parametrize(
    ("flags", "trips", "message"),
    [
        ((), ["s1,s2,2026-04-07 08:00", "s1,zz,2026-04-07 08:00"], "trip 2: destination zz"),
        (("--quantiles", "0.9", "0.1"), None, "the lower first"),
        (("--first-day", "2030-01-01"), None, "Widen the filters"),
        (("--between", "08:00", "09:00"), [], "Leave out --between"),
    ],
)
def test_bad_input_gets_a_message_and_leaves_the_old_output(
    intervals, tmp_path, flags, trips, message
):
    (tmp_path / "out.csv").write_text("old")
    _, remarks = intervals("-o", "out.csv", *flags, trips=trips, code=2)
    assert message in remarks
    assert (tmp_path / "out.csv").read_text() == "old"
