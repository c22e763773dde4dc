"""Tables of plans as people read them, shared by the dashboard, the report and the terminal."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from itt_core.advice.evidence import Evidence
from itt_core.evaluation.coverage import Coverage
from itt_core.evaluation.estimates import Estimate
from itt_core.evaluation.simulation import Outcome
from itt_core.evaluation.timetable import route_totals
from itt_core.model.clock import format_clock
from itt_core.project.scores import ScoredPlan, baseline, joint_name
from itt_core.project.words import METHOD_NAMES, RISKY, chance_text, regret_text, window_text

COLUMN_HELP = {
    "Bad day (min)": "Nine days in ten take less.",
    "Lateness (min)": "Minutes late a day, added over all stops.",
    "Gain": "Service level gain: points on time gained per 1% more driving than on mean times.",
    "Regret": "How much longer the plan takes than the best one in hindsight, if its own legs are "
    "slow and all others fast.",
    "Real legs": "Replayed legs that someone really drove near that time.",
    "Score (min)": "The interval score: width, plus a penalty for each miss. Lower is better.",
}


def plus_minus(estimate: Estimate | None, digits: int = 1) -> str:
    if estimate is None:
        return ""
    spread = "" if np.isnan(estimate.half_width) else f" ± {estimate.half_width:.{digits}f}"
    return f"{estimate.value:,.{digits}f}{spread}"


def percent(estimate: Estimate) -> str:
    return plus_minus(Estimate(100 * estimate.value, 100 * estimate.low, 100 * estimate.high))


def figures_of(outcome: Outcome, currency: str) -> dict[str, str]:
    fleet = outcome.problem.fleet
    figures = {"On time (%)": percent(outcome.service_level)}
    if fleet:
        figures[f"Cost a day ({currency})"] = plus_minus(outcome.cost)
        figures["Vehicles"] = str(len(outcome.plan.routes))
    return figures | {
        "Vehicle time (min)" if fleet else "Tour time (min)": plus_minus(outcome.tour_time),
        "Bad day (min)": plus_minus(outcome.bad_day_time),
        "Lateness (min)": plus_minus(outcome.lateness),
        "Unserved": str(len(outcome.plan.unserved) or ""),
    }


def comparison_table(
    plans: Sequence[ScoredPlan], currency: str, expert: bool = True
) -> pd.DataFrame:
    """A row per plan. An `expert` also gets the service level gain and the regret."""
    mean = baseline(plans)
    rows = [
        {
            "Plan": each.name + " (out of date)" * bool(each.changed),
            **figures_of(each.outcome, currency),
            "Gain": plus_minus(each.outcome.service_level_gain(mean.outcome), 2) if mean else "",
            "Regret": "" if each.changed else regret_text(each.plan.regret),
        }
        for each in plans
    ]
    return without_blanks(pd.DataFrame(rows).drop(columns=[] if expert else ["Gain", "Regret"]))


def what_if_table(
    base: ScoredPlan, what_ifs: Sequence[tuple[ScoredPlan, Outcome | None]], currency: str
) -> pd.DataFrame:
    """Each what-if planned afresh, after the base plan's own routes under the same change."""
    rows = [("As it is", base.name, base.outcome)]
    for each, same_routes in what_ifs:
        name = each.name + " (out of date)" * bool(each.changed)
        rows += [(name, "The same routes", same_routes)] if same_routes else []
        rows.append((name, "Planned again", each.outcome))
    table = ({"What if": name, "Plan": plan, **figures_of(o, currency)} for name, plan, o in rows)
    return without_blanks(pd.DataFrame(table))


def timetable_table(table: pd.DataFrame, confidence: float) -> pd.DataFrame:
    shown = {
        "Vehicle": table["vehicle"] if table["route"].nunique() > 1 else "",
        "No.": table["position"],
        "Stop": table["name"],
        "Window": list(map(window_text, table["window_start"], table["window_end"])),
        "Arrival": table["arrival"].map(format_clock),
        f"Promise ({confidence:.0%})": list(
            map(window_text, table["promise_from"], table["promise_to"])
        ),
        "On time": table["on_time"].map(chance_text),
        "Then": table["rest"].map({True: "Break", False: ""}),
    }
    return without_blanks(pd.DataFrame(shown))


def risky_stops(table: pd.DataFrame, confidence: float) -> pd.DataFrame:
    shown = timetable_table(table, confidence).drop(columns="Then", errors="ignore")
    return shown.loc[table[table["on_time"] < RISKY].sort_values("on_time").index]


def routes_table(outcome: Outcome, currency: str) -> pd.DataFrame:
    totals = route_totals(outcome)

    def figure(column: str, form: str) -> pd.Series | str:
        return totals[column].map(form.format) if totals[column].any() else ""

    shown = {
        "Vehicle": totals["vehicle"],
        "Stops": totals["stops"],
        "Leaves": totals["departure"].map(format_clock),
        "Back": totals["back"].map(format_clock),
        "Load": figure("load", "{:g}"),
        "km (estimated)": figure("km", "{:.0f}"),
        f"Cost ({currency})": figure("cost", "{:,.0f}"),
    }
    return without_blanks(pd.DataFrame(shown))


def unserved_table(outcome: Outcome) -> pd.DataFrame:
    rows = [(outcome.problem.stops[left.stop].label, left.reason) for left in outcome.plan.unserved]
    return pd.DataFrame(rows, columns=["Not served", "Why"])


def coverage_table(coverage: Coverage) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Claimed": f"{row.claimed:.0%}",
            "Method": METHOD_NAMES[row.method],
            "Held": f"{row.real:.1%}",
            "Width (min)": f"{row.width:.1f}",
            "Score (min)": f"{row.score:.1f}",
        }
        for row in sorted(coverage.rows, key=lambda row: row.claimed)
    )


def trials_table(evidence: Evidence) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Plan": joint_name(group) + " (out of date)" * bool(group[0].changed),
            "Promised on time (%)": f"{100 * trial.promised.service_level.value:.1f}",
            "Kept (%)": percent(trial.service_level),
            "Promised time (min)": f"{trial.promised.tour_time.value:,.0f}",
            "Took (min)": plus_minus(trial.tour_time, 0),
            "Lateness (min)": plus_minus(trial.lateness),
            "Real legs": f"{trial.legs.real:,} of {trial.legs.real + trial.legs.filled:,}",
        }
        for group, trial in evidence.distinct_trials
    )


def without_blanks(table: pd.DataFrame) -> pd.DataFrame:
    """Without the columns that say nothing in any row."""
    return table.loc[:, (table != "").any()] if len(table) else table
