"""The demo's plans are shipped solved. If these fail, run `make demo`."""

from itt_core.advice.evidence import evidence
from itt_core.advice.recommendation import recommendation
from itt_core.demo import demo_project
from itt_core.gps import demo_stops
from itt_core.project.scores import all_plans


def test_the_demo_is_labelled_as_generated_and_starts_from_pings():
    demo = demo_project()
    assert (demo.dataset.origin.generated, demo.dataset.origin.kind) == (True, "pings")
    assert demo.stops == demo_stops()


def test_its_plans_serve_every_stop_within_the_fleets_rules():
    plans = all_plans(demo_project())
    assert {each.plan.strategy for each in plans} == {"mean", "buffer", "service-level"}
    for each in plans:
        assert not (each.changed or each.plan.unserved)
        assert each.outcome.violations == ()


def test_it_opens_on_a_recommendation_and_a_backtest():
    assert "misses the target" not in recommendation(demo_project()).reason
    assert len(evidence(demo_project()).trials) == 3
