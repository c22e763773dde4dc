"""Figures as a planner says them."""

from collections.abc import Sequence

from itt_core.model.plan import Regret


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def money(amount: float, currency: str) -> str:
    return f"{currency}{amount:,.0f}" if len(currency) == 1 else f"{amount:,.0f} {currency}".strip()


def listed(items: Sequence[str]) -> str:
    """`a, b and c`."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def regret_text(regret: Regret | None) -> str:
    if regret is None:
        return ""
    return f"{regret.minutes:.1f} min, {'proven' if regret.proven else 'estimated'}"
