"""Finding the sets of stops that a fractional tour fails to connect to the rest."""

import numpy as np

from itt_core.compiling import inlined, kernel
from itt_core.model.arrays import Bools, Floats, Ints


def find_subtours(flow: Floats) -> Bools:
    """Sets of stops, one per row, that are joined to the others by a symmetric flow under 2."""
    size = len(flow)
    found = np.zeros((size, size), dtype=bool)
    return found[: _stoer_wagner(flow.copy(), np.arange(size), np.zeros(size), found)]


@kernel
def _stoer_wagner(flow: Floats, group: Ints, attachment: Floats, found: Bools) -> int:
    """Stoer and Wagner's minimum cut. Each phase's cut under 2 goes into `found`, and is counted.

    `flow` is overwritten, and `group` starts as each stop's own number.
    """
    size, count, groups = len(flow), 0, len(flow)
    # A leg driven in full can be shrunk first without losing the minimum cut.
    for stop in range(size):
        for other in range(stop):
            joined = group[other] == other and flow[stop, other] > 1 - 1e-6 and groups > 2
            if joined and min(_leaving(flow, stop), _leaving(flow, other)) > 2 - 1e-3:
                _merge(flow, group, stop, other)
                groups -= 1
    for phase in range(groups - 1):
        for stop in range(size):
            attachment[stop] = 0.0 if group[stop] == stop else -1e9
        previous = last = 0
        for _ in range(groups - phase):
            previous = last
            for stop in range(size):
                last = stop if attachment[stop] > attachment[last] else last
            attachment[last] = -1e9
            for stop in range(size):
                attachment[stop] += flow[last, stop]
        if _leaving(flow, last) < 2 - 1e-3:
            for stop in range(size):
                found[count, stop] = group[stop] == last
            count += 1
        _merge(flow, group, previous, last)
    return count


@inlined
def _leaving(flow: Floats, stop: int) -> float:
    """The flow between one group and all others."""
    total = 0.0
    for other in range(len(flow)):
        total += flow[stop, other]
    return total


@inlined
def _merge(flow: Floats, group: Ints, kept: int, gone: int) -> None:
    """Make two groups one."""
    for stop in range(len(flow)):
        flow[kept, stop] = flow[stop, kept] = flow[kept, stop] + flow[gone, stop]
        flow[gone, stop] = flow[stop, gone] = 0.0
        group[stop] = kept if group[stop] == gone else group[stop]
    flow[kept, kept] = 0.0
