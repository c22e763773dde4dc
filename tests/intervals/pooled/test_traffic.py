import numpy as np
import pandas as pd
import pytest

from itt_core.intervals import fit
from itt_core.model.clock import Period
from tests.intervals.town import STOPS, Town, slowed

DAYS = 20_000
AT_ONE = np.array([13 * 60.0])


@pytest.fixture(scope="module")
def times():
    return fit(Town(rush=1.5).log(4000))


def test_scenarios_agree_with_the_intervals(times):
    table = times.intervals(STOPS, period=Period(780, 781))
    drawn = times.traffic(STOPS).draw(DAYS, seed=0).minutes(1, 2, AT_ONE)
    assert [*np.quantile(drawn, [0.05, 0.95]), drawn.mean()] == pytest.approx(
        [table.lower[1, 2], table.upper[1, 2], table.mean[1, 2]], rel=0.02
    )


def test_each_scenario_follows_its_own_clock(times):
    clock = np.tile([8 * 60.0, 13 * 60.0], DAYS // 2)
    drawn = times.traffic(STOPS).draw(DAYS, seed=0).minutes(1, 2, clock)
    assert drawn[::2].mean() / drawn[1::2].mean() == pytest.approx(1.5, rel=0.1)


def test_leaving_later_never_arrives_earlier_even_across_midnight(times):
    clock = np.arange(20 * 60.0, 36 * 60.0, 5)[:, None]
    legs = np.ones(len(clock), dtype=int)
    arrival = clock + times.traffic(STOPS).draw(200, seed=0).minutes(legs, 2 * legs, clock)
    assert (np.diff(arrival, axis=0) > 0).all()


@pytest.mark.parametrize(("day_spread", "shared"), [(0, 0), (0.1, 0.2), (0.2, 0.5)])
def test_a_slow_day_is_slow_everywhere_to_the_degree_the_log_shows(day_spread, shared):
    days = fit(Town(day_spread=day_spread).log(10_000, days=500)).traffic(STOPS).draw(DAYS, seed=0)
    morning, afternoon = days.minutes(1, 2, AT_ONE - 240), days.minutes(5, 7, AT_ONE)
    assert np.corrcoef(np.log([morning, afternoon]))[0, 1] == pytest.approx(shared, abs=0.07)


def test_scenarios_keep_rare_long_drives():
    log = Town(spread=0.1).log(6000)
    log = slowed(log, 3, pd.Series(log.index) % 50 == 0)
    drawn = fit(log).traffic(STOPS).draw(DAYS, seed=0).minutes(1, 2, AT_ONE)
    assert np.mean(drawn > 2 * np.median(drawn)) == pytest.approx(0.02, abs=0.005)
