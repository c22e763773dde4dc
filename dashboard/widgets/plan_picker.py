"""Which of the day's plans the Plan page shows."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from dashboard.widgets import show
from itt_core.project.scores import ScoredPlan

_WANTED, _WIDGET = "shown plan", "plan-picker"
# Names of more letters than this, all together, do not fit side by side.
_ROOM = 56


def pick_plan(plans: Sequence[ScoredPlan], first: ScoredPlan) -> ScoredPlan:
    """Offer the plans, and return the one that is chosen: at first, `first`."""
    by_name = {each.name: each for each in plans}
    plan = next((by_name[name] for name in wanted_names() if name in by_name), first)
    st.session_state[_WIDGET] = plan.name
    options: dict[str, Any] = {
        "key": _WIDGET,
        "on_change": lambda: turn_to(st.session_state[_WIDGET]),
        "label_visibility": "collapsed",
    }
    if sum(map(len, by_name)) > _ROOM:
        st.selectbox("Plan", list(by_name), width=280, **options)
    else:
        st.segmented_control(
            "Plan", list(by_name), required=True, format_func=show.plain, **options
        )
    return plan


def turn_to(*names: str | None) -> None:
    """From now on, show the first of these plans that exists; with none, the recommended one.

    An edited plan is followed by its original, which is shown again if the edit is undone.
    """
    st.session_state[_WANTED] = tuple(filter(None, names))


def wanted_names() -> tuple[str, ...]:
    return st.session_state.get(_WANTED, ())
