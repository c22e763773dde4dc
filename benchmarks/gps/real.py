"""Visits in real pings, beside trackintel's stay points."""

import itertools
import statistics
import warnings

import geopandas
import trackintel

from benchmarks.harness import DATA, print_table, timed
from itt_core.gps import VisitRules, observe
from itt_core.readers import read_log
from tests.gps.truth import courier_agreement


def couriers():
    path = DATA / "couriers" / "pings.csv.gz"
    log = read_log(path)
    fixes = _position_fixes(log.pings)
    peer = {
        (metres, stay_s): courier_agreement(path, _stay_points(fixes, metres, stay_s, log.timezone))
        for metres, stay_s in itertools.product((25, 35, 50), (30, 45))
    }
    metres, stay_s = best = max(peer, key=peer.get)
    ours = courier_agreement(path, observe(log, VisitRules(min_stay_s=20)).visits)
    print_table(
        "Couriers: pings that are in a visit just if their publisher labelled them OnFoot.",
        ["Method", "Agreement (target 90%)"],
        [
            ("ITT Planner, 20 s minimum stay", f"{ours:.1%}"),
            (f"trackintel, best of six settings ({metres} m, {stay_s} s)", f"{peer[best]:.1%}"),
        ],
    )


def speed():
    log, rules = read_log(DATA / "san-francisco" / "pings.csv.gz"), VisitRules()
    fixes = _position_fixes(log.pings)
    stays, peer_s = timed(lambda: _stay_points(fixes, rules.stay_radius_m, rules.min_stay_s))
    runs = [timed(lambda: observe(log, rules)) for _ in range(5)]
    visits, first_s = runs[0][0].visits, runs[0][1]
    methods = [
        ("trackintel stay points", stays, peer_s),
        ("ITT Planner with cleaning and legs, first call", visits, first_s),
        ("the same, median of five calls", visits, statistics.median(s for _, s in runs)),
    ]
    print_table(
        f"Visits in the {len(log.pings):,} pings of San Francisco, already in memory.",
        ["Method", "Visits", "Seconds", "Times as fast (target 100)"],
        ((name, f"{len(found):,}", f"{s:.3f}", f"{peer_s / s:.0f}") for name, found, s in methods),
    )


def _position_fixes(pings):
    points = geopandas.points_from_xy(pings["lon"], pings["lat"])
    utc = pings["timestamp"].dt.tz_convert("UTC")
    columns = {"user_id": pings["vehicle"].astype(str), "tracked_at": utc}
    return trackintel.Positionfixes(geopandas.GeoDataFrame(columns, geometry=points, crs=4326))


def _stay_points(fixes, metres, stay_s, timezone="UTC"):
    """trackintel's stay points as a table of visits."""
    with warnings.catch_warnings(action="ignore"):
        _, stays = fixes.generate_staypoints(
            dist_threshold=metres, time_threshold=stay_s / 60, include_last=True
        )
    ends = {
        ours: stays[theirs].dt.tz_convert(timezone).dt.tz_localize(None).dt.as_unit("us")
        for ours, theirs in (("arrival", "started_at"), ("departure", "finished_at"))
    }
    return stays.assign(vehicle=stays["user_id"].astype(str), **ends)[["vehicle", *ends]]
