"""What the log says of stays and of the routes really driven, in sentences."""

import pandas as pd

from itt_core.evaluation.coverage import ENOUGH_DAYS
from itt_core.evaluation.driven import ENOUGH_ARRIVALS, DrivenTest
from itt_core.evaluation.savings import Savings
from itt_core.gps.places import CUSTOMER, DEPOT, ERRAND, TRAFFIC_HALT
from itt_core.project.words import counted

_FAR_ALONG = 6

SAVINGS_LIMITS = (
    "Estimated: both orders are timed on the mean times of the earlier days, and nobody has driven "
    "ours. A trip ends at a depot, a long halt or a short call far off the way, which is taken for "
    "a tip. It keeps its vehicle, its stops, its departure and its two ends, and a stop visited "
    "twice counts once in both. The log cannot show customers' windows, loads, or other reasons "
    "for a stop to come at a certain point, such as a tip with long stays. Drivers may have had "
    "such reasons, which would shrink the saving. Moving stops between vehicles could add to it."
)


def describe_driven(test: DrivenTest) -> str:
    """How the 90% windows did, or that promises are untested."""
    arrivals, days = counted(test.visits, "arrival"), counted(test.days, "later day")
    if test.arrivals.empty:
        return (
            "Promises are untested: the later days of the log show no routes driven from stop to "
            "stop. That takes pings, a stop report, or trips that follow each other."
        )
    if not test.is_conclusive:
        return (
            f"Promises are untested: the log has {arrivals} on {days}, and a test takes "
            f"{ENOUGH_ARRIVALS} on {ENOUGH_DAYS}. Choose an earlier split date or add days."
        )
    row = test.coverage()
    verdict = ""
    if row.high < row.claimed - 0.02:
        remedy = "check the list's service times" if test.warnings else "give wider windows"
        verdict = f" That is less often than promised: {remedy}."
    return (
        f"On the routes really driven, {row.claimed:.0%} windows held {row.real:.0%} of the time "
        f"(give or take {50 * (row.high - row.low):.0f} points), over {arrivals} on {days}. "
        f"They were {row.width:.0f} min wide on average.{verdict}"
    )


def describe_against_margin(test: DrivenTest, margin: float) -> str:
    """Our windows beside the usual practice of a mean time with a fixed margin."""
    ours, fixed = test.coverage(), test.with_margin(margin).coverage()
    as_wide = test.with_margin(ours.width / 2)
    by_place = as_wide.by(as_wide.arrivals["position"] >= _FAR_ALONG)
    far_along = ""
    if len(by_place) == 2:
        near, far = (f"{part.coverage().real:.0%}" for part in by_place.values())
        far_along = f": {near} up to stop {_FAR_ALONG - 1} of a route, and {far} after it"
    return (
        f"{ours.late:.0%} of arrivals came after our window. The usual promise, "
        f"the mean time ± {margin:g} min, held {fixed.real:.0%}, with "
        f"{fixed.late:.0%} late. Made as wide as our windows, ± {ours.width / 2:.0f} min, it held "
        f"{as_wide.coverage().real:.0%}{far_along}."
    )


def describe_stays(stays: pd.DataFrame) -> str:
    """The median stop's interval, from the table of `stays_of`. Empty if no stop has a stay."""
    if stays.empty:
        return ""
    lower, upper = (f"{stays[end].median():.0f}" for end in ("lower", "upper"))
    return f"A typical stay takes {lower if lower == upper else f'{lower} to {upper}'} minutes."


def describe_places(places: pd.DataFrame) -> str:
    """What the rows of `regular_places` were taken for, and why."""
    depots, halts = (places[places["kind"] == kind] for kind in (DEPOT, TRAFFIC_HALT))
    why = "where vehicles spend the night" if depots["nights"].any() else "the busiest place"
    customers = counted(int((places["kind"] == CUSTOMER).sum()), "customer")
    found = f"The log shows {customers} and {counted(len(depots), 'depot')}, {why}."
    if errands := int((places["kind"] == ERRAND).sum()):
        found += (
            f" Also listed: {counted(errands, 'errand')}, with short stays far off the way, such "
            "as a tip. Take them off the list if they are no stops to plan."
        )
    if halts.empty:
        return found
    return (
        f"{found} Set apart as likely traffic lights or gates: {counted(len(halts), 'place')} "
        f"on the way, where the usual stay is {halts['usual_min'].max():.1f} min or less."
    )


def describe_savings(savings: Savings) -> str:
    days = savings.days
    if days.empty:
        return "The later days of the log show no trips with two stops or more to compare with."
    share, trips = savings.share, int(days["trips"].sum())
    minutes = (days["driven_min"] - days["planned_min"]).sum() / trips
    doubt = f" (give or take {100 * share.half_width:.1f} points)" * (share.half_width >= 0.0005)
    sample = f" of the {savings.trips_found:,} driven" * (savings.trips_found > trips)
    basis = f"{counted(trips, 'trip')}{sample} on {counted(len(days), 'later day')}"
    if share.value < 0.005:
        return f"On {basis}, the drivers' order was as good as ours."
    return (
        f"On {basis}, our order would have saved an estimated {share.value:.1%} of working "
        f"time{doubt}, or {minutes:.0f} min a trip."
    )
