"""Tables that compare plans, shared by the dashboard, the report and the terminal."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from itt_core.advice.cautions import labelled
from itt_core.advice.evidence import Evidence
from itt_core.evaluation.coverage import Coverage
from itt_core.evaluation.estimates import Estimate
from itt_core.evaluation.simulation import Outcome
from itt_core.project.scores import ScoredPlan, baseline, joint_name
from itt_core.project.words import (
    METHOD_NAMES,
    floored_percent,
    regret_text,
    risk_text,
)

_GAIN = "Per 1% more driving"
COLUMN_HELP = {
    "Bad day (min)": "Nine days in ten take less.",
    "Lateness (min)": "Minutes late a day, added over all stops.",
    "Chance of overtime": "The share of days on which any vehicle works past its shift or its "
    "longest working time, or is back after the depot has closed.",
    "Rules broken": "On mean travel times. The Plan page names each.",
    _GAIN: "What the plan gains in percentage points on time for each 1% that it drives longer "
    "than the plan on mean times. The paper calls this the service level gain.",
    "Regret": "How much longer the plan takes than the best one in hindsight, if its own legs are "
    "slow and all others fast.",
    "Real legs": "Replayed legs that someone really drove near that time.",
    "Score (min)": "The interval score: width, plus a penalty for each miss. Lower is better.",
}


def plus_minus(estimate: Estimate | None, digits: int = 1) -> str:
    """`12.3 ± 0.4`: a figure and half the width of its confidence interval."""
    if estimate is None:
        return ""
    spread = "" if np.isnan(estimate.half_width) else f" ± {estimate.half_width:.{digits}f}"
    return f"{estimate.value:,.{digits}f}{spread}"


def percent(estimate: Estimate) -> str:
    """A share as `94.9 ± 0.2` percent. It is rounded down, so it never flatters a plan."""
    return plus_minus(
        Estimate(floored_percent(estimate.value), 100 * estimate.low, 100 * estimate.high)
    )


def figures_of(outcome: Outcome, currency: str) -> dict[str, str]:
    """A plan's figures by their headings. One that does not apply is empty."""
    fleet, overtime = outcome.problem.fleet, outcome.overtime_chance
    orders = len(outcome.problem.stops.customers)
    figures = {"On time (%)": percent(outcome.service_level) if outcome.served else "–"}
    if fleet:
        figures[f"Cost a day ({currency})"] = plus_minus(outcome.cost)
        figures["Vehicles"] = str(len(outcome.plan.routes))
    return figures | {
        "Vehicle time (min)" if fleet else "Tour time (min)": plus_minus(outcome.tour_time),
        "Bad day (min)": plus_minus(outcome.bad_day_time),
        "Lateness (min)": plus_minus(outcome.lateness),
        "Chance of overtime": risk_text(overtime.value) if overtime else "",
        "Stops not served": str(orders - outcome.served or ""),
        "Rules broken": str(len(outcome.violations) or ""),
    }


def comparison_table(
    plans: Sequence[ScoredPlan], currency: str, expert: bool = True, best: ScoredPlan | None = None
) -> pd.DataFrame:
    """A row per plan, with `best` marked. An `expert` also gets the method's own figures."""
    mean = baseline(plans)
    rows = []
    for each in plans:
        name = labelled(each.name + " (recommended)" * (each == best), each)
        rows.append({"Plan": name, **figures_of(each.outcome, currency)})
        if expert:
            comparable = mean is not None and mean.does_as_much_as(each)
            gain = each.outcome.service_level_gain(mean.outcome) if mean and comparable else None
            regret = "" if each.changed else regret_text(each.plan.regret)
            rows[-1] |= {
                _GAIN: f"{gain.value:+.2f} points on time" if gain else "",
                "Regret": regret,
            }
    return without_blanks(pd.DataFrame(rows))


def what_if_table(
    base: ScoredPlan, what_ifs: Sequence[tuple[ScoredPlan, Outcome | None]], currency: str
) -> pd.DataFrame:
    """Each what-if planned afresh, after the base plan's own routes under the same change."""
    rows = [("As it is", labelled(base.name, base), base.outcome)]
    for each, same_routes in what_ifs:
        name = each.name + " (out of date)" * bool(each.changed)
        rows += [(name, "The same routes", same_routes)] if same_routes else []
        rows.append((name, "Planned again", each.outcome))
    table = ({"What if": name, "Plan": plan, **figures_of(o, currency)} for name, plan, o in rows)
    return without_blanks(pd.DataFrame(table))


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
            "Plan": labelled(joint_name(group), group[0]),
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
    """The table without the columns that are empty in every row."""
    return table.loc[:, (table != "").any()] if len(table) else table
