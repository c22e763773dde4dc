"""What every way of learning travel times must do."""

import pickle

import numpy as np
import pytest

from itt_core.intervals import METHODS, assume, fit, from_table, trip_intervals
from itt_core.model.errors import InputError
from itt_core.model.intervals import Quantiles
from itt_core.model.stops import Stop, Stops
from tests.intervals.town import MONDAY, STOPS, Town, drives_of, slowed

LOG = Town().log(600)
POSITIONS = ["origin_lat", "origin_lon", "destination_lat", "destination_lon"]
AWKWARD_LOGS = {
    "one drive": LOG.head(1),
    "one leg": Town().log(50, leg=(1, 2)),
    "one moment": LOG.assign(departure=MONDAY),
    "one duration": LOG.assign(duration_s=600.0),
    "no positions": LOG.drop(columns=POSITIONS),
    "no names": LOG.assign(origin="", destination=""),
    "a drive of a week": slowed(LOG, 1000, LOG.index == 0),
    "a position at the pole": LOG.assign(origin_lat=LOG["origin_lat"].mask(LOG.index == 0, 90)),
}

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.fixture(scope="module", params=METHODS)
def times(request):
    return fit(LOG, request.param)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("log", AWKWARD_LOGS.values(), ids=AWKWARD_LOGS)
def test_an_awkward_log_still_gives_every_leg_a_plausible_interval(log, method):
    table = fit(log, method).intervals(STOPS)
    legs = ~np.eye(len(STOPS), dtype=bool)
    assert table.lower[legs].min() > 0
    assert table.upper.max() < 200
    assert np.isfinite(table.mean).all()
    assert not (table.upper + table.mean)[~legs].any()


def test_wider_quantiles_give_wider_intervals_round_the_same_mean(times):
    levels = [(0.5, 0.5), (0.25, 0.75), (0.05, 0.95), (0, 1)]
    tables = [times.intervals(STOPS, Quantiles(*each)) for each in levels]
    assert (np.diff([table.lower for table in tables], axis=0) <= 0).all()
    assert (np.diff([table.upper for table in tables], axis=0) >= 0).all()
    assert np.array_equal(tables[0].lower, tables[0].upper)
    assert np.array_equal(tables[0].mean, tables[-1].mean)


def test_a_type_of_leg_has_its_own_quantiles_both_ways(times):
    zones = {"s0": "city", "s1": "suburb", "s2": "suburb"}
    stops = Stops(
        tuple(Stop(id=i, lat=STOPS[i].lat, lon=STOPS[i].lon, zone=zones[i]) for i in zones)
    )
    mixed = Quantiles(by_type=(("suburb", "city", 0.3, 0.6), ("moon", "city", 0, 1)))
    arterial = np.array([[0, 1, 1], [1, 0, 0], [1, 0, 0]], dtype=bool)
    each = (mixed, Quantiles(0.3, 0.6), Quantiles())

    got, narrow, usual = (times.intervals(stops, levels).upper for levels in each)
    assert got == pytest.approx(np.where(arterial, narrow, usual))
    trips = drives_of(("s1", "s0", MONDAY, 1), ("s1", "s2", MONDAY, 1), ("s0", "s7", MONDAY, 1))
    got, narrow, usual = (trip_intervals(times, stops, trips, levels)[1] for levels in each)
    assert got == pytest.approx([narrow[0], usual[1], usual[2]])


def test_each_leg_counts_its_own_drives(times):
    counted = LOG.groupby(["origin", "destination"]).size().unstack(fill_value=0)
    expected = counted.loc[list(STOPS.ids), list(STOPS.ids)].to_numpy()
    assert np.array_equal(times.intervals(STOPS).observations, expected)


def test_a_leg_does_not_depend_on_the_other_stops_of_the_day(times):
    few = STOPS.select(["s7", "s3"])
    assert times.intervals(few).upper == pytest.approx(
        times.intervals(STOPS).select(few.ids).upper, rel=1e-5
    )


def test_asking_by_rows_gives_the_same_as_asking_by_ids(times):
    table, levels = times.intervals(STOPS), np.array([0.1, 0.5, 0.9])
    rows = [LOG[end].map(STOPS.index).to_numpy() for end in ("origin", "destination")]
    for source in (times, assume(25, 0.3), from_table(table)):
        by_rows = source.predictor(STOPS)(*rows, LOG["departure"].to_numpy(), levels)
        assert by_rows == pytest.approx(source.predict(STOPS, LOG, levels), rel=1e-5)


def test_the_depot_alone_has_nothing_to_drive(times):
    assert times.intervals(STOPS.select([])).upper.tolist() == [[0]]


def test_a_worker_process_gets_the_same_days_from_the_same_seed(times):
    traffic, clock = times.traffic(STOPS), np.linspace(400, 900, 50)
    here = traffic.draw(50, seed=3).minutes(1, 2, clock)
    there = pickle.loads(pickle.dumps(traffic)).draw(50, seed=3)
    assert there.minutes(np.array([4, 1]), np.array([5, 2]), clock)[1] == pytest.approx(here, 1e-5)
    assert not np.allclose(traffic.draw(50, seed=4).minutes(1, 2, clock), here)


def test_a_level_given_as_a_percentage_is_refused(times):
    with pytest.raises(InputError, match="outside 0 to 1"):
        times.predict(STOPS, LOG, [5, 95])


@pytest.mark.parametrize(
    "log", [LOG.head(0), LOG.assign(duration_s=0.0), drives_of(("s1", "s1", MONDAY, 5))]
)
def test_a_log_without_a_real_drive_is_refused(log):
    with pytest.raises(InputError, match="no drives from one place to another"):
        fit(log)


def test_an_unknown_method_names_the_known_ones():
    with pytest.raises(InputError, match="pooled or empirical"):
        fit(LOG, "magic")
