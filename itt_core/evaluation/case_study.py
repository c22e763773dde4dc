"""The paper's experiment (section 4, Table 3), and how often its pattern appears by chance."""

from collections.abc import Sequence
from dataclasses import dataclass

from itt_core.evaluation.case_network import Network, case_problem, our_network, random_network
from itt_core.evaluation.estimates import Estimate
from itt_core.evaluation.simulation import simulate
from itt_core.model.errors import InputError
from itt_core.model.options import SolveOptions
from itt_core.model.plan import Plan
from itt_core.solvers.batch import SolveRequest

STRATEGIES = ("mean", "worst-case", "hmu")
SPREADS = (0.1, 0.2, 0.3)


@dataclass(frozen=True)
class PublishedRow:
    """A row of the paper's Table 3."""

    minutes: float
    extra_time: float | None
    service_level: float
    gain: float | None


PAPER = {
    (0.1, "mean"): PublishedRow(133.82, None, 0.72, None),
    (0.1, "worst-case"): PublishedRow(135.23, 0.0105, 0.74, 4.78),
    (0.1, "hmu"): PublishedRow(134.27, 0.0033, 0.73, 2.98),
    (0.2, "mean"): PublishedRow(132.81, None, 0.67, None),
    (0.2, "worst-case"): PublishedRow(152.71, 0.1498, 0.92, 1.92),
    (0.2, "hmu"): PublishedRow(134.56, 0.0131, 0.72, 3.84),
    (0.3, "mean"): PublishedRow(133.20, None, 0.62, None),
    (0.3, "worst-case"): PublishedRow(153.40, 0.1516, 0.87, 1.90),
    (0.3, "hmu"): PublishedRow(134.53, 0.0099, 0.66, 4.06),
}


@dataclass(frozen=True)
class ResultRow:
    """A row of Table 3 as we compute it. `extra_time` is a share of the mean-times tour's time."""

    spread: float
    plan: Plan
    crossings: int
    minutes: Estimate
    extra_time: float
    service_level: Estimate
    gain: Estimate | None
    paper: PublishedRow | None


@dataclass(frozen=True)
class CrossingCounts:
    """In how many of `layouts` random cities the border crossings fall as in the paper.

    `ordered`: mean >= interval >= worst case, and the mean route crosses more than the worst-case
    route. `as_in_paper`: strictly so, with the worst-case route crossing only twice.
    """

    spread: float
    layouts: int
    all_alike: int
    ordered: int
    as_in_paper: int


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """The experiment's settings, and the tables that follow from its plans.

    Intervals are made from `samples` observations of each leg, and tours are tested on `scenarios`
    fresh days. It lists the solves that it needs and is given their plans, so that a worker process
    can do the solving.
    """

    spreads: tuple[float, ...] = SPREADS
    samples: int = 500
    scenarios: int = 100
    margin: float = 2.0
    layouts: int = 100
    seed: int = 0

    def __post_init__(self) -> None:
        if not all(0.01 <= spread <= 1 for spread in self.spreads):
            raise InputError("A spread is out of range. Give a share from 0.01 to 1, such as 0.2.")

    def table_requests(self) -> list[SolveRequest]:
        """The solves that `table` needs: each strategy at each spread, in our city."""
        return self._requests([our_network()])

    def table(self, plans: Sequence[Plan]) -> list[ResultRow]:
        """Table 3, from the plans of `table_requests` in their order."""
        network, rows = our_network(), []
        for spread, trio in zip(self.spreads, _trios(plans), strict=True):
            problem = case_problem(network, spread, self.samples, self.margin, self.seed)
            outcomes = [simulate(problem, p, days=self.scenarios, seed=self.seed) for p in trio]
            rows += [
                ResultRow(
                    spread,
                    each.plan,
                    network.crossings(each.plan.routes[0]),
                    each.tour_time,
                    each.tour_time.value / outcomes[0].tour_time.value - 1,
                    each.service_level,
                    each.service_level_gain(outcomes[0]),
                    PAPER.get((spread, each.plan.strategy)),
                )
                for each in outcomes
            ]
        return rows

    def survey_requests(self) -> list[SolveRequest]:
        """The solves that `survey` needs: the same in each random city."""
        return self._requests(self._random_networks())

    def survey(self, plans: Sequence[Plan]) -> list[CrossingCounts]:
        """How often the paper's pattern appears, from the plans of `survey_requests`."""
        trios, patterns = iter(_trios(plans)), []
        for spread in self.spreads:
            counts = [
                [network.crossings(plan.routes[0]) for plan in next(trios)]
                for network in self._random_networks()
            ]
            patterns.append(
                CrossingCounts(
                    spread,
                    self.layouts,
                    all_alike=sum(mean == worst == hmu for mean, worst, hmu in counts),
                    ordered=sum(mean >= hmu >= worst < mean for mean, worst, hmu in counts),
                    as_in_paper=sum(mean > hmu > worst == 2 for mean, worst, hmu in counts),
                )
            )
        return patterns

    def _random_networks(self) -> list[Network]:
        return [random_network(self.seed * self.layouts + at) for at in range(self.layouts)]

    def _requests(self, networks: Sequence[Network]) -> list[SolveRequest]:
        options = SolveOptions(seed=self.seed)
        problems = [
            case_problem(network, spread, self.samples, self.margin, self.seed)
            for spread in self.spreads
            for network in networks
        ]
        return [
            SolveRequest(f"City {at + 1} of {len(problems)}", problem, strategy, options)
            for at, problem in enumerate(problems)
            for strategy in STRATEGIES
        ]


def _trios(plans: Sequence[Plan]) -> list[Sequence[Plan]]:
    return [plans[at : at + len(STRATEGIES)] for at in range(0, len(plans), len(STRATEGIES))]
