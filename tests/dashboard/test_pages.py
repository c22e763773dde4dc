"""Every page and tab, on every kind of project. Nothing is mocked."""

from dataclasses import replace
from datetime import time

import pytest
from streamlit.testing.v1 import AppTest

from dashboard.frame import FAULT
from dashboard.workspace import Workspace
from itt_core import Stops
from itt_core.evaluation.worked_example import example_problem
from itt_core.intervals import LogFilter
from itt_core.model.bundle import ROOT
from itt_core.project.dataset import Dataset
from itt_core.project.state import Project
from itt_core.storage.folders import user_folder
from tests.cases import solved

pytestmark = pytest.mark.usefixtures("data_dir")

# Whom Streamlit's test client signs in as.
USER = "user test@example.com"
TABS = {
    "overview": None,
    "data": "data-tabs",
    "travel_times": "travel-tabs",
    "plan": "plan-tabs",
    "compare": "compare-tabs",
    "backtest": "backtest-tabs",
    "today": "today-tabs",
    "report": None,
}
KINDS = {
    "empty": lambda tour, fleet: Project(),
    "log alone": lambda tour, fleet: Project(dataset=tour.dataset),
    "stops alone": lambda tour, fleet: Project(stops=tour.stops),
    "assumed and out of date": lambda tour, fleet: replace(fleet, dataset=Dataset()),
    "table without positions": lambda tour, fleet: solved(
        Project().with_table(example_problem().intervals, "intervals.csv")
    ),
    "depot alone": lambda tour, fleet: solved(tour.with_stops(Stops((tour.stops.depot,)))),
    "nothing fits": lambda tour, fleet: solved(
        fleet.with_stops(Stops(tuple(replace(stop, demand=99.0) for stop in fleet.stops)))
    ),
    "all filtered out": lambda tour, fleet: tour.set(log_filter=LogFilter(hours=(1, 2))),
    "tour": lambda tour, fleet: tour,
    "fleet": lambda tour, fleet: fleet,
}


def opened(project, page="overview"):
    Workspace(user_folder(USER)).add(project)
    app = AppTest.from_file(ROOT / "dashboard" / "app.py", default_timeout=120)
    assert app.run().text_input(key="Project name").value == project.name
    return app.switch_page(f"views/{page}.py").run()


def views(app, page, key):
    yield app.switch_page(f"views/{page}.py").run()
    for label in [tab.label for tab in app.tabs][1:]:
        app.session_state[key] = label
        yield app.run()


def says_something(app):
    answers = [each for each in app.get("html") if 'class="answer"' in each.proto.body]
    return bool(answers or app.info)


@pytest.mark.parametrize("kind", KINDS)
def test_no_page_is_blank_or_broken(kind, tour_project, fleet_project):
    app = opened(KINDS[kind](tour_project, fleet_project))
    for page, key in TABS.items():
        for view in views(app, page, key):
            assert not view.exception, page
            assert not any(FAULT in error.value for error in view.error), page
            assert says_something(view), page


def test_a_moved_slider_is_saved_and_marks_the_plans_as_out_of_date(tour_project):
    app = opened(tour_project, "travel_times")
    app.slider(key="Quantiles").set_value((20, 80)).run()
    (warning,) = app.switch_page("views/compare.py").run().warning
    assert "Out of date" in warning.value
    assert "the quantiles" in warning.value
    assert Workspace(user_folder(USER)).project.settings.quantiles.upper == 0.8


def test_the_case_study_page_shows_the_papers_tables():
    app = opened(Project(), "case_study")
    assert app.dataframe[0].value["Paper: time (min)"].iloc[0] == "133.82"
    app.session_state["case-tabs"] = "The worked example (Tables 1 and 2)"
    midpoints, plain, windows = (table.value for table in app.run().dataframe)
    assert midpoints["Total"].tolist() == [106, 124.5, 104.5, 132.5, 145.5, 146.5]
    assert plain["Regret"].tolist() == [25, 25, 19, 25, 19, 25]
    assert windows["Regret"].tolist() == [20, 58, 23, 63, 80, 73]


def test_a_what_if_starts_from_the_vehicles_own_shift(fleet_project):
    vans = fleet_project.settings.fleet
    early = replace(vans, types=tuple(replace(kind, shift_start=390) for kind in vans.types))
    app = opened(fleet_project.set(fleet=early), "compare")
    app.session_state["compare-tabs"] = "What-ifs"
    assert app.run().time_input[0].value == time(6, 30)
