"""A street of stops, and the pings of vans that drive it exactly as they are told."""

from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd

from itt_core import Fleet, Plan, Route, Stop, Stops, VehicleType
from itt_core.project.state import Project, Purpose, Result
from itt_core.project.today import track

DAY = date(2026, 3, 2)
ZONE = "Europe/Berlin"
KM = 1 / 111.195
# At the assumed 20 km/h, with the usual detour of 1.3.
MIN_PER_KM = 3.9
STAY_MIN = 6.0


def street(count=8, **changes):
    """A depot, and a stop every kilometre to its north. `changes` gives fields by stop id."""
    stops = (
        Stop(
            id=f"s{n}",
            lat=52 + n * KM,
            lon=10.0,
            **{"service_min": STAY_MIN, **changes.get(f"s{n}", {})},
        )
        for n in range(1, count + 1)
    )
    return Stops((Stop(id="depot", lat=52.0, lon=10.0), *stops))


def drive(visits, vehicle="A", start=480.0, slow=1.0):
    """Pings every 15 s, and each visit's arrival. A visit is a kilometre, or that and a stay."""
    clock, km, arrivals = [start - 10, start], [0.0, 0.0], []
    for visit in visits:
        there, stay = visit if isinstance(visit, tuple) else (visit, slow * STAY_MIN)
        arrivals.append(clock[-1] + slow * MIN_PER_KM * abs(there - km[-1]))
        clock += [arrivals[-1], arrivals[-1] + stay]
        km += [there, there]
    minutes = np.arange(clock[0], clock[-1], 0.25)
    times = pd.Timestamp(DAY, tz=ZONE) + pd.to_timedelta(minutes, "min")
    lat = 52 + KM * np.interp(minutes, clock, km)
    pings = pd.DataFrame({"vehicle": vehicle, "timestamp": times, "lat": lat, "lon": 10.0})
    return pings, arrivals


def ids(*numbers):
    return tuple(f"s{n}" if n else "depot" for n in numbers)


def handed_over(stops, *routes, start=480.0, **van):
    """A project whose vans have these routes, each given as the kilometres of its stops."""
    fleet = Fleet((VehicleType(count=len(routes), **van),))
    project = Project(stops=stops).set(fleet=fleet, start=start, spread=0.15, stay_spread=0.2)
    plan = Plan(strategy="given", routes=tuple(Route(ids(*each), start, "Van") for each in routes))
    options, inputs = project.settings.options, project.inputs
    result = Result(name="Ours", purpose=Purpose.PLANS, plan=plan, options=options, inputs=inputs)
    return Project(stops=stops, settings=project.settings, results=(result,), handed_over=result)


def at(minutes):
    return datetime.combine(DAY, datetime.min.time()) + timedelta(minutes=minutes)


def forecast_at(project, pings, minutes):
    return track(project, pings, at(minutes)).forecast
