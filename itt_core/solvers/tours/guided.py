"""Guided local search by OR-Tools' routing solver, which needs no compiling."""

from datetime import timedelta

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from itt_core.model.arrays import Floats
from itt_core.solvers.limit import Limit
from itt_core.solvers.task import Task, Tour
from itt_core.solvers.windows import Windows

_TICKS_PER_MINUTE = 1000
_WORK_PER_CELL = 3e-7
_SOLUTIONS_PER_STOP = 3


def guided_tour(task: Task, times: Floats, start: Tour, limit: Limit) -> Tour:
    """A tour searched for from `start`. Waiting is priced at 1, whatever its factor."""
    if limit.reached() or times.size * _WORK_PER_CELL > limit.seconds_left:
        return start
    manager = pywrapcp.RoutingIndexManager(task.size, 1, 0)
    model = pywrapcp.RoutingModel(manager)
    if task.windows:
        _add_clock(model, times, task.windows)
    else:
        model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(_ticks(times)))
    model.AddAtSolutionCallback(task.report)

    settings = pywrapcp.DefaultRoutingSearchParameters()
    guided = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.local_search_metaheuristic = guided
    settings.solution_limit = _SOLUTIONS_PER_STOP * task.size
    settings.time_limit.FromTimedelta(timedelta(seconds=limit.seconds_left))
    model.CloseModelWithParameters(settings)
    first = model.ReadAssignmentFromRoutes([start[1:-1].tolist()], True)
    found = first and model.SolveFromAssignmentWithParameters(first, settings)
    if not found:
        return start
    tour = np.zeros_like(start)
    for at in range(1, task.size):
        tour[at] = found.Value(model.NextVar(int(tour[at - 1])))
    return tour


def _add_clock(model: pywrapcp.RoutingModel, times: Floats, windows: Windows) -> None:
    """Price the tour's duration and each minute late. A customer's index is its row."""
    steps = times + windows.service[:, None]
    opens = np.maximum(windows.opens - windows.start, 0)
    closes = np.maximum(windows.closes - windows.start, 0)
    horizon = _ticks(opens.max() + steps.max(axis=1).sum() + 1)
    model.AddDimension(model.RegisterTransitMatrix(_ticks(steps)), horizon, horizon, True, "clock")
    clock = model.GetDimensionOrDie("clock")
    clock.SetSpanCostCoefficientForAllVehicles(1)
    for row in range(len(times)):
        index = row or model.End(0)
        clock.CumulVar(index).SetMin(_ticks(opens[row]))
        if np.isfinite(closes[row]):
            price = round(windows.lateness_factor[row])
            clock.SetCumulVarSoftUpperBound(index, _ticks(closes[row]), price)


def _ticks(minutes: Floats) -> list[list[int]] | int:
    return np.rint(minutes * _TICKS_PER_MINUTE).astype(np.int64).tolist()
