"""How time passes in one visit: the drive, the wait for a window, the break and the stay.

These functions run on arrays in the evaluator and on scalars in compiled code. They hold no number
of their own, so that single precision stays single.
"""

from typing import NamedTuple

from itt_core.schedule.arithmetic import Minutes, choose, larger, smaller


class Window(NamedTuple):
    """When service may start. A vehicle that comes after `missed_after` waits until `reopens`."""

    opens: Minutes
    missed_after: Minutes
    reopens: Minutes


class BreakRule(NamedTuple):
    """A break of `minutes`, with its times counted from the moment at which it may first begin.

    From `put_off` on, the driver takes it on finishing a stop. It must begin within `span`. The
    next break may begin `again` minutes after work has resumed.
    """

    minutes: Minutes
    put_off: Minutes
    span: Minutes
    again: Minutes


class Clock(NamedTuple):
    """`now` is when the vehicle drives on, and `break_from` when the break it owes may begin."""

    now: Minutes
    break_from: Minutes


class Passage(NamedTuple):
    """When a vehicle arrives and starts its service, and whether and when it `rests` before."""

    arrival: Minutes
    start: Minutes
    rests: Minutes
    break_start: Minutes


def service_start(window: Window, ready: Minutes) -> Minutes:
    """An early vehicle waits for a window to open, and a late one serves at once."""
    return larger(ready, choose(ready > window.missed_after, window.reopens, window.opens))


def pass_time(
    clock: Clock, window: Window, rule: BreakRule, drive: Minutes, stay: Minutes
) -> tuple[Clock, Passage]:
    """Drive to a stop, take the break if it is due, wait for the window, and stay.

    A wait that is long enough counts as the break. Otherwise the driver rests before driving off
    once the break's time has come, or on the way if it would be too late after this stop.
    """
    arrival = clock.now + drive
    start = service_start(window, arrival)
    if not rule.minutes:
        return Clock(start + stay, clock.break_from), Passage(arrival, start, False, arrival)

    latest = clock.break_from + rule.span
    on_arrival = larger(arrival, clock.break_from)
    in_the_wait = on_arrival + rule.minutes <= start
    before_driving = clock.now >= clock.break_from + rule.put_off
    rests = in_the_wait | before_driving | (start + stay > latest)
    start = choose(rests, service_start(window, on_arrival + rule.minutes), start)

    begins = smaller(on_arrival, larger(latest, clock.now))
    begins = choose(in_the_wait, begins, choose(before_driving, clock.now, begins))
    on_the_way = rests & (begins < arrival)
    resumed = choose(on_the_way, begins + rule.minutes, start)
    break_from = choose(rests, resumed + rule.again, clock.break_from)
    arrival = choose(on_the_way, arrival + rule.minutes, arrival)
    return Clock(start + stay, break_from), Passage(arrival, start, rests, begins)
