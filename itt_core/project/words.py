"""Figures as a planner says them."""

import math
from collections.abc import Sequence
from datetime import date

from itt_core.model.clock import format_clock
from itt_core.model.plan import Regret

# A stop is called risky if it is on time less often than this.
RISKY = 0.9
STRATEGY_NAMES = {
    "mean": "Mean times",
    "worst-case": "Worst case",
    "hmu": "Interval (HMU)",
    "regret": "Least regret",
    "exact": "Least regret, exact",
    "pessimism": "Pessimism",
    "buffer": "Flat buffer",
    "service-level": "On-time target",
}
METHOD_NAMES = {"pooled": "Pooled model", "empirical": "Per leg (the paper)"}


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def money(amount: float, currency: str) -> str:
    return f"{currency}{amount:,.0f}" if len(currency) == 1 else f"{amount:,.0f} {currency}".strip()


def day_text(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def chance_text(share: float) -> str:
    """Rounded down, so that a stop shown at 90% or 100% has really reached it."""
    return "" if math.isnan(share) else f"{math.floor(100 * share + 1e-9)}%"


def listed(items: Sequence[str]) -> str:
    """`a, b and c`."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def regret_text(regret: Regret | None) -> str:
    if regret is None:
        return ""
    return f"{regret.minutes:.1f} min, {'proven' if regret.proven else 'estimated'}"


def window_text(start: float | None, end: float | None) -> str:
    opens, closes = format_clock(start), format_clock(end)
    if opens and closes:
        return f"{opens}–{closes}"
    return f"from {opens}" if opens else f"by {closes}" if closes else ""
