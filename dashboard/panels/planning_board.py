"""The planning board on the Plan page, and what each of the planner's actions on it does."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from dashboard.session import current
from dashboard.widgets.board import Action, show_board
from dashboard.widgets.plan_picker import turn_to
from itt_core.evaluation.editing.moves import Place, place_of
from itt_core.evaluation.simulation import Outcome
from itt_core.figures.board import Offers, plan_board, version_of
from itt_core.figures.edit_effects import News, describe_move, news_of, offered_place
from itt_core.model.pins import Pins
from itt_core.model.plan import Plan
from itt_core.project import edits
from itt_core.project.derived import problem_of
from itt_core.project.scores import ScoredPlan, outcome_of
from itt_core.project.state import Project, Result

# Where a right-click on the map leaves a position for the dialog that adds an order.
CLICKED = "position of a new order"
_LAST = "last on the board"


@dataclass(frozen=True)
class _Last:
    """What the last action had to say. It holds while the board shows that `version`."""

    version: str
    news: News
    offers: Offers | None = None


def planning_board(
    project: Project, plan: ScoredPlan, others: Sequence[ScoredPlan], pick: ScoredPlan
) -> None:
    """An edited plan is compared with its original, and any other with `pick`, the one to drive."""
    other = next((each for each in others if each.name == plan.result.edited_from), pick)
    against = None if other.name == plan.name else (other.name, other.outcome)
    board = plan_board(project, plan.outcome, plan.result.pins, against)
    if plan.name != pick.name:
        board = replace(board, remark=f"{board.remark} The driver sheets show “{pick.name}”.")
    last = st.session_state.get(_LAST)
    if last and last.version == board.version:
        board = replace(board, news=last.news, offers=last.offers)
    # A solve that is running would overwrite an edit made meanwhile.
    show_board(board, "board", None if current().busy else partial(_act, plan))


def keep_edit(
    label: str,
    before: Plan | None,
    edit: Callable[[Project], tuple[Project, Result]],
    say: Callable[[Outcome], str],
    offers_for: str | None = None,
) -> None:
    """Save an edit as one step to undo, called `label`; show its plan and `say` what it did."""

    def change(project: Project) -> Project:
        project, result = edit(project)
        # A new stop changes the simulated days, so the old routes are driven through them again.
        simulate = partial(outcome_of, project, problem_of(project))
        after, currency = simulate(result.plan), project.settings.currency
        news = (
            news_of(say(after), simulate(before), after, currency) if before else News(say(after))
        )
        offers = _offers(project, after, result.pins, offers_for) if offers_for else None
        st.session_state[_LAST] = _Last(version_of(after), news, offers)
        turn_to(result.name, result.edited_from)
        return edits.with_edit(project, result)

    current().update(change, label)


def _act(plan: ScoredPlan, action: Action) -> None:
    workspace, version = current(), version_of(plan.outcome)
    project, kind, stop = workspace.project, action["kind"], action.get("stop", "")
    pins = plan.result.pins
    # Another tab may have changed the project since this board was drawn.
    if action["version"] != version or all(each.plan != plan.plan for each in project.results):
        st.toast("The plan changed meanwhile, so nothing was done. Try again.")
    elif kind == "order":
        st.session_state[CLICKED] = action["lat"], action["lon"]
    elif kind == "offer":
        last = st.session_state.get(_LAST)
        news = last.news if last and last.version == version else News()
        st.session_state[_LAST] = _Last(version, news, _offers(project, plan.outcome, pins, stop))
    elif kind == "pin":
        workspace.update(lambda now: edits.with_pin(now, plan.result, stop), "the pin")
    elif kind == "pin-route":
        route = action["lane"]
        workspace.update(lambda now: edits.with_route_pin(now, plan.result, route), "the pin")
    elif kind == "leave":
        _move(plan, stop, None)
    elif action["position"] is not None:
        _move(plan, stop, Place(action["lane"], action["position"], action["reload"]))
    else:
        _move(plan, stop, edits.offers_for(project, plan.plan, pins, stop, action["lane"])[0].place)


def _move(plan: ScoredPlan, stop: str, place: Place | None) -> None:
    name = plan.outcome.problem.stops[stop].label
    if place == place_of(plan.plan, stop):
        st.session_state[_LAST] = _Last(version_of(plan.outcome), News(f"{name} is there already."))
        return
    keep_edit(
        f"the move of {name}",
        plan.plan,
        lambda now: (now, edits.moved(now, plan.result, stop, place)),
        partial(describe_move, stop=stop),
    )


def _offers(project: Project, outcome: Outcome, pins: Pins, stop: str) -> Offers:
    found, currency = edits.offers_for(project, outcome.plan, pins, stop), project.settings.currency
    return Offers(stop, tuple(offered_place(outcome, offer, stop, currency) for offer in found))
