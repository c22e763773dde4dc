"""The paper's experiment (section 4, Table 3), and how often its pattern appears by chance."""

from collections.abc import Sequence
from dataclasses import dataclass

from itt_core.evaluation.case_network import Network, case_problem, our_network, random_network
from itt_core.evaluation.estimates import Estimate
from itt_core.evaluation.simulation import simulate
from itt_core.model.errors import InputError
from itt_core.model.options import SolveOptions
from itt_core.model.plan import Plan
from itt_core.solvers.orders import Order

STRATEGIES = ("mean", "worst-case", "hmu")
SPREADS = (0.1, 0.2, 0.3)


@dataclass(frozen=True)
class Published:
    """A row of the paper's Table 3."""

    minutes: float
    extra_time: float | None
    service_level: float
    gain: float | None


PAPER = {
    (0.1, "mean"): Published(133.82, None, 0.72, None),
    (0.1, "worst-case"): Published(135.23, 0.0105, 0.74, 4.78),
    (0.1, "hmu"): Published(134.27, 0.0033, 0.73, 2.98),
    (0.2, "mean"): Published(132.81, None, 0.67, None),
    (0.2, "worst-case"): Published(152.71, 0.1498, 0.92, 1.92),
    (0.2, "hmu"): Published(134.56, 0.0131, 0.72, 3.84),
    (0.3, "mean"): Published(133.20, None, 0.62, None),
    (0.3, "worst-case"): Published(153.40, 0.1516, 0.87, 1.90),
    (0.3, "hmu"): Published(134.53, 0.0099, 0.66, 4.06),
}


@dataclass(frozen=True)
class Row:
    """A row of our Table 3. `extra_time` is a share of the mean route's."""

    spread: float
    plan: Plan
    crossings: int
    minutes: Estimate
    extra_time: float
    service_level: Estimate
    gain: Estimate | None
    paper: Published | None


@dataclass(frozen=True)
class Pattern:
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
    """`samples` observations a leg make the intervals; `scenarios` fresh days test the routes.

    It hands out its orders and takes their plans back, so that a worker can do the solving.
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

    def table_orders(self) -> list[Order]:
        return self._orders([our_network()])

    def table(self, plans: Sequence[Plan]) -> list[Row]:
        network, rows = our_network(), []
        for spread, trio in zip(self.spreads, _trios(plans), strict=True):
            problem = case_problem(network, spread, self.samples, self.margin, self.seed)
            outcomes = [simulate(problem, p, days=self.scenarios, seed=self.seed) for p in trio]
            rows += [
                Row(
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

    def survey_orders(self) -> list[Order]:
        return self._orders(self._random_networks())

    def survey(self, plans: Sequence[Plan]) -> list[Pattern]:
        trios, patterns = iter(_trios(plans)), []
        for spread in self.spreads:
            counts = [
                [network.crossings(plan.routes[0]) for plan in next(trios)]
                for network in self._random_networks()
            ]
            patterns.append(
                Pattern(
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

    def _orders(self, networks: Sequence[Network]) -> list[Order]:
        options = SolveOptions(seed=self.seed)
        problems = [
            case_problem(network, spread, self.samples, self.margin, self.seed)
            for spread in self.spreads
            for network in networks
        ]
        return [
            Order(f"City {at + 1} of {len(problems)}", problem, strategy, options)
            for at, problem in enumerate(problems)
            for strategy in STRATEGIES
        ]


def _trios(plans: Sequence[Plan]) -> list[Sequence[Plan]]:
    return [plans[at : at + len(STRATEGIES)] for at in range(0, len(plans), len(STRATEGIES))]
