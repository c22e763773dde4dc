import numpy as np
import pytest

from itt_core import Route
from itt_core.evaluation.case_network import GammaTimes, our_network, random_network
from itt_core.evaluation.case_study import Experiment
from itt_core.solvers.batch import solve_all
from tests.cases import plan_of


@pytest.mark.parametrize("network", [our_network(), random_network(5)])
def test_the_depot_and_five_customers_are_suburban_and_eight_are_inner_city(network):
    assert network.inner.tolist() == [False] * 6 + [True] * 8
    assert network.crossings(Route(tuple(map(str, range(1, 14))), 480)) == 2


def test_only_arterials_vary_and_by_the_stated_spread():
    network = our_network()
    observed = GammaTimes(network, 0.3).sample(4000, seed=0)
    assert observed.mean(axis=-1) == pytest.approx(network.mean, rel=0.03)
    assert observed.std(axis=-1) == pytest.approx(
        np.where(network.arterial, 0.3 * network.mean, 0), rel=0.08, abs=1e-9
    )


def test_our_layout_shows_the_papers_pattern_at_a_spread_of_20_percent():
    experiment = Experiment(spreads=(0.2,))
    mean, worst, hmu = experiment.table(solve_all(experiment.table_requests()))
    assert mean.crossings > hmu.crossings > worst.crossings == 2
    assert mean.minutes.value < hmu.minutes.value < worst.minutes.value
    assert mean.service_level.value < hmu.service_level.value < worst.service_level.value
    assert (mean.paper.minutes, hmu.paper.service_level) == (132.81, 0.72)


def test_the_survey_counts_each_pattern():
    def crossing(times):
        inner, outer = list(map(str, range(6, 14))), list("12345")
        pairs = [stop for _ in range(times // 2 - 1) for stop in (inner.pop(), outer.pop())]
        return plan_of([*pairs, *inner, *outer])

    cities = [(8, 2, 4), (4, 2, 2), (4, 4, 4), (2, 4, 2)]
    plans = [crossing(times) for city in cities for times in city]
    (found,) = Experiment(spreads=(0.2,), layouts=4).survey(plans)
    assert (found.as_in_paper, found.ordered, found.all_alike) == (1, 2, 1)
