"""The one recommended plan, and the plans that it is compared with."""

from collections.abc import Sequence
from dataclasses import dataclass

from itt_core.advice import reasons
from itt_core.project.scores import ScoredPlan, all_plans, baseline, best_plan
from itt_core.project.state import Project, Purpose


@dataclass(frozen=True)
class Recommendation:
    """The plan that every page and export leads with.

    `best` is the judge's choice among the `candidates`, which are all the plans that were made.
    `pick` is that plan too, unless the planner has chosen another to hand over. `mean` is the plan
    on mean times, and `buffer` the cheapest flat buffer that is as punctual as the pick.
    """

    pick: ScoredPlan
    best: ScoredPlan
    candidates: tuple[ScoredPlan, ...]
    mean: ScoredPlan | None
    buffer: ScoredPlan | None
    currency: str

    @property
    def plans(self) -> list[ScoredPlan]:
        """The plans to offer: the day's own, and those of the curve that are picked or best."""
        chosen = (self.pick, self.best)
        return [p for p in self.candidates if p.result.purpose == Purpose.PLANS or p in chosen]

    @property
    def compared(self) -> list[ScoredPlan]:
        """The pick, then the plans that it is held against, and then the day's others."""
        ordered = (self.pick, self.best, self.mean, self.buffer, *self.plans)
        return list(dict.fromkeys(filter(None, ordered)))

    @property
    def headline(self) -> str:
        """What to drive, with its main figures, in a sentence."""
        plain_wins = self.best is self.pick and len(self.candidates) > 1
        return reasons.headline(self.pick, self.mean, self.currency, plain_wins)

    @property
    def reason(self) -> str:
        """Why this plan and no other."""
        return reasons.why(self.pick, self.best, self.candidates)

    @property
    def details(self) -> tuple[str, ...]:
        """How the plan stands against a flat buffer and on overtime, and what it leaves out."""
        pick, buffer = self.pick, self.buffer
        against = reasons.against_buffer(pick, buffer, self.currency) if buffer else ""
        overtime = reasons.against_overtime(pick, self.candidates, self.currency)
        return tuple(filter(None, (against, overtime, reasons.left_out(pick))))

    @property
    def unused_edit(self) -> str | None:
        """The name of the planner's latest edited plan, if the drivers would not get its routes."""
        edited = [each for each in self.plans if each.result.edited_from and not each.changed]
        is_used = any(each.plan.routes == self.pick.plan.routes for each in edited)
        return edited[-1].name if edited and not is_used else None

    @property
    def trade_off(self) -> str:
        """What the plan gains over the cheapest one, and what still more reliability costs."""
        return reasons.trade_off(self.pick, self.candidates, self.currency)

    @property
    def lacks_baselines(self) -> bool:
        """Whether the plan on mean times or a flat buffer has yet to be made."""
        return not {"mean", "buffer"} <= {each.plan.strategy for each in self.candidates}


def recommendation(project: Project) -> Recommendation | None:
    """The project's recommendation on today's inputs, or None until there is a plan."""
    plans, settings = all_plans(project), project.settings
    if not plans:
        return None
    best = best_plan(plans)
    pick = next((each for each in plans if each.name == settings.hand_over), best)
    buffer = _fairest_buffer(pick, plans)
    return Recommendation(pick, best, tuple(plans), baseline(plans), buffer, settings.currency)


def _fairest_buffer(pick: ScoredPlan, plans: Sequence[ScoredPlan]) -> ScoredPlan | None:
    """The best flat buffer if its target is to be as punctual as `pick`, give or take the noise."""
    buffers = [
        each for each in plans if each.plan.strategy == "buffer" and each.does_as_much_as(pick)
    ]
    if not buffers or pick.plan.strategy == "buffer":
        return None
    return best_plan(buffers, target=pick.outcome.service_level.low)
