"""What a route costs: in money, and in the unevenness that a balanced fleet avoids."""

from typing import Any

from itt_core.schedule.arithmetic import Minutes


def money(vehicle: Any, km: float, minutes: Minutes) -> Minutes:
    """The cost of a vehicle that goes out, drives `km` and works for `minutes`."""
    by_the_hour = vehicle["cost_per_hour"] * minutes / 60
    return vehicle["cost_per_vehicle"] + vehicle["cost_per_km"] * km + by_the_hour


def imbalance(vehicle: Any, minutes: Minutes) -> Minutes:
    """What is added to a route's money when work is to be shared evenly, and otherwise 0.

    It grows with the fourth power of the working time, so that a long day outweighs the savings
    on several short ones. The price of going out is taken off, since all vehicles are to work.
    """
    if not vehicle["even_share"]:
        return 0.0
    squared = (minutes / vehicle["even_share"]) * (minutes / vehicle["even_share"])
    return vehicle["even_price"] * squared * squared - vehicle["cost_per_vehicle"]
