from datetime import date

import pandas as pd
import pytest

from itt_core import fit
from itt_core.intervals.gaps import gap_notes
from itt_core.model.clock import Period

MORNINGS = pd.DataFrame(
    {"origin": "A", "destination": "B", "departure": day + pd.Timedelta(hours=hour)}
    | {"duration_s": 600.0 + hour, "vehicle": "van"}
    for day in pd.bdate_range("2026-03-02", periods=5)
    for hour in (8, 9)
)


@pytest.mark.parametrize(
    ("legs", "period", "said"),
    [
        (MORNINGS, Period(480, 660), None),
        (MORNINGS, Period(480, 600, date(2026, 3, 14)), "no drives on weekends. "),
        (MORNINGS, Period(960, 1140), "no drives on weekdays in most hours from 16:00 to 19:00"),
        (MORNINGS[:2], Period(480, 600), "covers one day"),
        (pd.concat([MORNINGS, MORNINGS.assign(vehicle="AB 1")]), Period(480, 600), "van and AB 1"),
    ],
)
def test_a_plan_says_what_its_log_cannot_tell(legs, period, said):
    notes = list(gap_notes(fit(legs, method="empirical"), period))
    assert [said in note for note in notes] == [True] * bool(said)
