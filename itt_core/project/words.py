"""Names for strategies, and numbers, dates and windows written as a planner says them."""

import math
from collections.abc import Mapping, Sequence
from datetime import date

from itt_core.model.clock import DAY, format_clock
from itt_core.model.loads import format_loads
from itt_core.model.plan import Regret
from itt_core.model.stops import Stop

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
_SINGULAR = {"units": "unit", "pieces": "piece", "pallets": "pallet", "parcels": "parcel"}


def counted(count: int, noun: str) -> str:
    """`1 stop`, `1,200 stops`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def money(amount: float, currency: str) -> str:
    """`€1,200`, or `1,200 CHF` for a currency that is not a single sign."""
    return f"{currency}{amount:,.0f}" if len(currency) == 1 else f"{amount:,.0f} {currency}".strip()


def day_text(day: date) -> str:
    """`2 March 2026`."""
    return f"{day.day} {day:%B %Y}"


def chance_text(share: float) -> str:
    """`94%`, rounded down, so that a stop shown at 90% or 100% has really reached it."""
    return "" if math.isnan(share) else f"{math.floor(100 * share + 1e-9)}%"


def risk_text(share: float) -> str:
    """`12%`. A risk that is small but real reads `<1%`, not `0%`."""
    return "<1%" if 0 < share < 0.005 else f"{share:.0%}"


def share_text(share: float) -> str:
    """`94.9%`, rounded down, so that a plan shown at its target has really reached it."""
    return f"{floored_percent(share):.1f}%"


def floored_percent(share: float) -> float:
    """A share as a percentage, rounded down to one decimal."""
    return math.floor(1000 * share + 1e-9) / 10


def load_text(load: Mapping[str, float], joint: str = ", ") -> str:
    """`120 kg, 0.4 m3`. An amount that the stop list gives no unit for reads `12 units`."""
    parts = []
    for unit, amount in load.items():
        if amount:
            # Four digits are as many as a driver can use. Much of the world would read three
            # decimals after a whole number, as in 4.826 kg, as thousands.
            shown = round(amount, 3 if amount < 1 else min(max(4 - len(str(int(amount))), 0), 2))
            name = f"by {unit}" if unit in ("weight", "volume") else unit or "units"
            parts.append(format_loads({_SINGULAR.get(name, name) if shown == 1 else name: shown}))
    return joint.join(parts)


def clock_text(minutes: float | None) -> str:
    """`08:30`, or `00:30 +1` on the next day, as a clock shows it. No time at all is empty."""
    if minutes is None or not math.isfinite(minutes):
        return ""
    days, rest = divmod(round(minutes), DAY)
    return format_clock(rest) + f" {days:+.0f}" * bool(days)


def hours_text(minutes: float) -> str:
    """`13 h 41 min`."""
    hours, rest = divmod(round(minutes), 60)
    return f"{hours} h {rest} min"


def listed(items: Sequence[str]) -> str:
    """`a, b and c`."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def regret_text(regret: Regret | None) -> str:
    """`20.0 min, proven`, or nothing where the regret was not measured."""
    if regret is None:
        return ""
    return f"{regret.minutes:.1f} min, {'proven' if regret.proven else 'estimated'}"


def window_text(start: float | None, end: float | None) -> str:
    """`08:00–10:00`, `from 08:00`, `by 10:00`, or nothing."""
    opens, closes = clock_text(start), clock_text(end)
    if opens and closes:
        return f"{opens.partition(' ')[0]}–{closes}"
    return f"from {opens}" if opens else f"by {closes}" if closes else ""


def windows_text(stop: Stop) -> str:
    """The stop's window, or its two windows."""
    return " or ".join(window_text(*window) for window in stop.windows)
