"""What to plan, and how."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from dashboard.panels.fleet_editor import fleet_settings
from dashboard.widgets.bound import CLOCK, NUMBER, PERCENT, SOME_OR_ALL, Form, bound, setting
from itt_core.project.state import Project
from itt_core.project.words import STRATEGY_NAMES
from itt_core.solvers import STRATEGIES

_SCENARIOS = {None: "Automatic", True: "Slow both ways", False: "Slow one way"}

_percent = partial(setting, st.slider, form=PERCENT, format="%d%%")


def plan_settings(project: Project, button: Callable[[], None] = lambda: None) -> None:
    """The usual settings, then the `button`, then the rest folded away."""
    settings, stops = project.settings, project.all_stops
    bound(
        st.segmented_control,
        "Vehicles",
        settings.fleet is not None,
        Project.planning_a_fleet,
        (False, True),
        format_func=("One tour", "A fleet").__getitem__,
        required=True,
        width="stretch",
        label_visibility="collapsed",
    )
    offered = [name for name, each in STRATEGIES.items() if each.fleets or not settings.fleet]
    setting(
        st.pills,
        "Strategies",
        "strategies",
        offered,
        form=Form(list, lambda chosen: tuple(name for name in offered if name in chosen)),
        selection_mode="multi",
        wrap=True,
        format_func=STRATEGY_NAMES.get,
        help="\n".join(f"- **{STRATEGY_NAMES[s]}**: {STRATEGIES[s].summary}" for s in offered),
    )
    _strategy_settings(settings.strategies, one_tour=not settings.fleet)
    button()

    with st.expander(
        f"Stops ({len(project.days_stops.customers)}) and start", key="stops-and-start"
    ):
        setting(
            st.multiselect,
            "Stops to serve",
            "stop_ids",
            [stop.id for stop in stops.customers],
            form=SOME_OR_ALL,
            format_func=stops.caption,
            placeholder="All",
        )
        setting(st.time_input, "Start", "start", form=CLOCK)
        setting(st.date_input, "Day", "day", None, help="Leave empty for an ordinary weekday.")
    if settings.fleet:
        with st.expander(f"Vehicles ({settings.fleet.size})", key="fleet"):
            fleet_settings(settings.fleet)
    with st.expander("Expert settings"):
        _expert_settings(project)


def _strategy_settings(chosen: tuple[str, ...], one_tour: bool) -> None:
    if "service-level" in chosen:
        _percent("On-time target", "options.target", 50, 100)
    if "buffer" in chosen:
        setting(
            st.slider, "Buffer on mean times", "options.buffer", 1.0, 2.5, step=0.05, format="×%.2f"
        )
    if "pessimism" in chosen:
        _percent(
            "Pessimism", "options.pessimism", 0, 100, help="0% is the best case, 100% the worst."
        )
    if "pessimism" in chosen and one_tour:
        setting(
            st.number_input,
            "Or: at most this many legs go wrong",
            "options.budget",
            *(0, None, None),
            placeholder="Use the slider",
        )


def _expert_settings(project: Project) -> None:
    setting(
        st.number_input, "Seconds per plan", "options.seconds", 0.5, 3600.0, step=1.0, form=NUMBER
    )
    _percent("Confidence of promised windows", "confidence", 50, 99)
    if not project.days_stops.has_deadlines:
        setting(
            st.number_input,
            "Promised margin (minutes)",
            "margin",
            *(0.0, 240.0),
            step=1.0,
            form=NUMBER,
            help="Without windows, a stop is promised its arrival on mean times plus this.",
        )
    setting(
        st.selectbox,
        "A slow leg, for regret, is",
        "two_way",
        list(_SCENARIOS.values()),
        form=Form(_SCENARIOS.get, {text: value for value, text in _SCENARIOS.items()}.get),
        help="Automatic: slow both ways if the intervals are the same both ways.",
    )
    setting(st.number_input, "Seed", "options.seed", 0, 2**31 - 1)
