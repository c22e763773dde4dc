"""What a planner has settled in a plan, and a solver must leave alone."""

from dataclasses import dataclass

from itt_core.model.plan import Plan, Route


@dataclass(frozen=True)
class Pins:
    """Both fields hold ids of orders, so that pins outlast a change in the order of the routes.

    Each of `stops` stays on its vehicle, at any place in the route. A route that serves any of
    `routes` stays exactly as it is.
    """

    stops: tuple[str, ...] = ()
    routes: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.stops or self.routes)

    def holds(self, route: Route) -> bool:
        """Whether the whole route is pinned."""
        return not set(self.routes).isdisjoint(route.stops)

    def toggled(self, stops: tuple[str, ...] = (), routes: tuple[str, ...] = ()) -> "Pins":
        """With the given ids pinned where they were not, and the other way round."""
        return Pins(
            tuple(sorted({*self.stops} ^ {*stops})), tuple(sorted({*self.routes} ^ {*routes}))
        )

    def within(self, plan: Plan) -> "Pins":
        """Without the pins of stops that `plan` does not serve."""
        served = {stop for route in plan.routes for stop in route.stops}
        return Pins(*(tuple(s for s in ids if s in served) for ids in (self.stops, self.routes)))
