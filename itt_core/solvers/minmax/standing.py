"""Where the hunt for the least regret stands."""

from dataclasses import dataclass, field

from itt_core.model.plan import Plan
from itt_core.solvers.limit import Limit
from itt_core.solvers.minmax.measure import Measured, as_regret, measure, offer
from itt_core.solvers.task import PROOF_TOLERANCE, Task, Tour
from itt_core.solvers.tours.best import one_direction


@dataclass(eq=False)
class Standing:
    """The best tour, a regret that no tour gets under, and the rivals that have been of use."""

    task: Task
    best: Measured
    bound: float
    rivals: list[Tour] = field(default_factory=list)

    @property
    def settled(self) -> bool:
        """Whether no tour is left to look for, though the rival may still lack its proof."""
        return self.best.regret <= self.bound + PROOF_TOLERANCE

    def consider(self, tour: Tour, limit: Limit, rival: Tour | None = None) -> Measured:
        """Measure a tour, and keep it if it is better. An estimate never displaces a proof."""
        measured = measure(self.task, tour, limit, rival)
        self.rivals.append(measured.rival.tour)
        at_most = measured.cost - measured.rival.bound
        regret = (
            at_most if self.best.rival.proven and not measured.rival.proven else measured.regret
        )
        if regret < self.best.regret - PROOF_TOLERANCE / 8:
            backwards = self.task.reversible and one_direction(tour) is not tour
            self.best = measured.reversed() if backwards else measured
            self.announce()
        return measured

    def raise_bound(self, bound: float) -> None:
        if bound > self.bound:
            self.bound = bound
            self.announce()

    def announce(self) -> None:
        offer(self.task, self.best, self._stated_bound)

    def plan(self, notes: tuple[str, ...] = ()) -> Plan:
        regret = as_regret(self.task, self.best, self._stated_bound)
        return self.task.plan(self.best.tour, regret, self.settled and regret.proven, notes)

    @property
    def _stated_bound(self) -> float | None:
        if self.settled:
            return self.best.regret
        return None if self.task.windows and not self.bound else self.bound
