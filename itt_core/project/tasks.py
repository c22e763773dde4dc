"""The solving a project can ask for, and where the plans go afterwards."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from itt_core.evaluation.given_plans import GIVEN
from itt_core.evaluation.what_if import Change
from itt_core.model.errors import InputError
from itt_core.model.intervals import Quantiles
from itt_core.model.options import OnProgress, SolveOptions, ignore_progress
from itt_core.model.plan import Plan
from itt_core.project.derived import problem_of
from itt_core.project.scores import all_plans, best_plan
from itt_core.project.state import Project, Purpose, Result
from itt_core.project.words import STRATEGY_NAMES
from itt_core.solvers.orders import Order, fill_orders

BUFFERS = (1.1, 1.2, 1.3, 1.4, 1.5, 1.75)
TARGETS = (0.9, 0.95, 0.98, 0.99)
PESSIMISMS = (0.0, 0.25, 0.5, 0.75)
NARROWER = (Quantiles(0.15, 0.85), Quantiles(0.25, 0.75), Quantiles(0.4, 0.6))
_STRATEGY_SETTINGS = ("buffer", "target", "pessimism", "budget")


@dataclass(frozen=True)
class Task:
    """Solves for one purpose, whose plans take the place of the results in `replaces`."""

    purpose: Purpose
    orders: tuple[Order, ...]
    inputs: tuple[tuple[str, str], ...]
    replaces: tuple[Result, ...] = ()
    change: Change | None = None
    split: date | None = None

    def file(self, project: Project, plans: Mapping[int, Plan]) -> Project:
        """`project` with the plans that were reached, given by their order's place."""
        results = [
            Result(
                name=self.orders[at].name,
                purpose=self.purpose,
                plan=plan,
                options=self.orders[at].options,
                inputs=self.inputs,
                change=self.change,
                split=self.split,
            )
            for at, plan in sorted(plans.items())
        ]
        finished = len(plans) == len(self.orders)
        return (project.discard(*self.replaces) if finished else project).keep(*results)

    def run(self, project: Project, on_progress: OnProgress = ignore_progress) -> Project:
        plans = fill_orders(self.orders, lambda _, progress: on_progress(progress))
        return self.file(project, dict(enumerate(plans)))


def plan_name(strategy: str, options: SolveOptions) -> str:
    pessimism = f"Pessimism {options.pessimism:.0%}"
    return {
        "pessimism": pessimism if options.budget is None else f"{options.budget} legs go wrong",
        "buffer": f"Buffer ×{options.buffer:g}",
        "service-level": f"Target {options.target * 100:g}%",
    }.get(strategy, STRATEGY_NAMES.get(strategy, strategy))


def planning(project: Project) -> Task:
    """A plan by each chosen strategy. Plans that people made stay."""
    if not project.settings.strategies:
        raise InputError("No strategy is chosen. Pick at least one.")
    orders = tuple(_order(project, strategy) for strategy in project.settings.strategies)
    solved = tuple(
        each for each in project.results_for(Purpose.PLANS) if each.plan.strategy != GIVEN
    )
    return Task(Purpose.PLANS, orders, project.inputs, solved)


def measuring(project: Project, result: Result) -> Task:
    """The regret of a plan that came without one."""
    order = Order(result.name, problem_of(project), GIVEN, result.options, result.plan)
    return Task(Purpose.PLANS, (order,), project.inputs)


def baselines(project: Project) -> Task:
    """The plans that a report compares with: mean times, and today's practice."""
    return Task(Purpose.CURVE, (_order(project, "mean"), _order(project, "buffer")), project.inputs)


def curve(project: Project) -> Task:
    """A range of plans from cheap to safe: buffers and targets, or pessimism and quantiles."""
    orders = [_order(project, "mean")]
    if project.settings.fleet:
        orders += [_order(project, "buffer", buffer=factor) for factor in BUFFERS]
        orders += [_order(project, "service-level", target=target) for target in TARGETS]
    else:
        orders += [_order(project, strategy) for strategy in ("worst-case", "hmu", "regret")]
        orders.append(_order(project, "buffer"))
        orders += [_order(project, "pessimism", pessimism=p, budget=None) for p in PESSIMISMS]
        for levels in NARROWER if project.dataset.table is None else ():
            order = _order(project.set(quantiles=levels), "hmu")
            orders.append(replace(order, name=f"HMU on {levels.lower:.0%}–{levels.upper:.0%}"))
    return Task(Purpose.CURVE, tuple(orders), project.inputs, project.results_for(Purpose.CURVE))


def has_curve(project: Project) -> bool:
    """Whether every plan of the curve is there and up to date."""
    results = project.results_for(Purpose.CURVE)
    made = {each.name for each in results if not project.changed_since(each)}
    return bool(made) and made >= {order.name for order in curve(project).orders}


def what_if(project: Project, base: Result, name: str, change: Change) -> Task:
    """`base` planned again, by its own strategy, under changed conditions."""
    if base.plan.strategy == GIVEN:
        raise InputError("A plan made by hand cannot be planned again. Pick a solved plan.")
    order = Order(name, problem_of(project, change), base.plan.strategy, base.options)
    return Task(Purpose.WHAT_IFS, (order,), project.inputs, change=change)


def backtesting(project: Project, split: date) -> Task:
    """Each chosen strategy's plan, and the best plan's, made from the days before `split` only."""
    wanted = {order.name: order for order in planning(project).orders}
    if made := all_plans(project):
        best = best_plan(made).result
        # Only a plan that its strategy and options describe in full can be made again.
        if best.plan.strategy != GIVEN and best.name == plan_name(best.plan.strategy, best.options):
            settings = {name: getattr(best.options, name) for name in _STRATEGY_SETTINGS}
            wanted.setdefault(best.name, _order(project, best.plan.strategy, **settings))
    problem = problem_of(project, split=split)
    orders = tuple(replace(order, problem=problem) for order in wanted.values())
    return Task(
        Purpose.BACKTEST, orders, project.inputs, project.results_for(Purpose.BACKTEST), split=split
    )


def _order(project: Project, strategy: str, **changes: Any) -> Order:
    options = replace(project.settings.options, **changes)
    return Order(plan_name(strategy, options), problem_of(project), strategy, options)
