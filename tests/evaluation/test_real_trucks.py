"""Two refuse trucks, as a new user would try them: with stops proposed from the pings."""

from datetime import date

import pandas as pd
from pytest import approx

from itt_core import fit, read_legs
from itt_core.evaluation.driven import check_driven
from itt_core.gps import Observations, propose_stops
from itt_core.intervals import split_legs

SPLIT = date(2020, 10, 22)


def test_windows_hold_on_later_routes_and_beat_any_fixed_margin(shared_data):
    pings = shared_data / "singapore" / "pings.csv.gz"
    before = split_legs(read_legs(pings), SPLIT)[0]
    stops = propose_stops(Observations(before, pd.DataFrame(), pd.DataFrame()))
    earlier, later = split_legs(read_legs(pings, stops), SPLIT)
    test = check_driven(fit(earlier), later, stops)

    assert (stops.depot.lat, stops.depot.lon) == approx((1.3301, 103.6483), abs=5e-4)  # the yard
    assert [row.real for row in test.rows] == approx([0.5, 0.8, 0.9, 0.95], abs=0.05)
    assert test.by(test.arrivals["position"] >= 6)[True].coverage().real > 0.83
    margins = (test.with_margin(minutes).coverage().score for minutes in range(5, 60, 5))
    assert test.coverage().score < 0.9 * min(margins)
