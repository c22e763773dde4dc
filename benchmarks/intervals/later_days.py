"""Do the intervals and the promised tour times hold on later days?"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import product
from unittest.mock import patch

import numpy as np
import pandas as pd
from scipy.stats import sem

from benchmarks.cities import SPLITS, City, load_city
from benchmarks.harness import print_table
from benchmarks.intervals.peers import boosted_quantiles, ridge_prototype
from itt_core.evaluation.coverage import CLAIMS, interval_score
from itt_core.evaluation.replay import replay
from itt_core.gps import demo_stops, generate_pings
from itt_core.intervals import METHODS, TravelTimes, fit, make_problem, split_legs
from itt_core.intervals.log import usable_legs
from itt_core.model.arrays import Floats, Ints
from itt_core.model.clock import Period
from itt_core.model.scenarios import Scenarios

LEVELS = (0.05, 0.95)
# Observed legs (None for all), and how many seeded samples of that size are averaged.
SIZES = {500: 8, 5_000: 4, None: 1}
TOURS, TOUR_STOPS, SERVICE_MIN = 1_000, 14, 5.0
ORDERS, SIMULATED_DAYS = ("random", "nearest first"), 200
FIRST_START, LAST_START, LAST_RETURN = 7 * 60, 16 * 60, 20 * 60
ALLOWANCES, SECOND_WEEK, HOLIDAY = (0.0, 0.03, 0.05), date(2008, 5, 24), date(2008, 5, 26)


def generated_city() -> City:
    """Door-to-door deliveries, which the taxi logs are not: eight weeks, then four more."""
    legs = usable_legs(generate_pings(demo_stops(), days=60, seed=7).legs)
    split = (legs["departure"].min() + pd.Timedelta(weeks=8)).date()
    earlier, later = split_legs(legs, split)
    # The prototype knows places by name only.
    named = (
        part[(part["origin"] != "") & (part["destination"] != "")] for part in (earlier, later)
    )
    return City(demo_stops(), *named)


def samples(city: City, size: int | None) -> Iterator[City]:
    for seed in range(SIZES[size]):
        yield replace(
            city, earlier=city.earlier.sample(size or len(city.earlier), random_state=seed)
        )


def cover_and_score(city: City) -> Floats:
    """A row for the paper's method, boosted trees, the prototype and the pooled model."""
    earlier, later = city.earlier, city.later
    actual = later["duration_s"].to_numpy() / 60
    predictions = (
        fit(earlier, "empirical").predict(city.stops, later, LEVELS),
        boosted_quantiles(earlier, later, LEVELS),
        ridge_prototype(earlier, later, LEVELS),
        fit(earlier, "pooled").predict(city.stops, later, LEVELS),
    )
    return np.array(
        [
            (np.mean((low <= actual) & (actual <= high)), interval_score(low, high, actual, 0.9))
            for low, high in map(np.transpose, predictions)
        ]
    )


def interval_rows(cities: dict[str, City]) -> Iterator[Sequence[object]]:
    for name, city in cities.items():
        for size in SIZES:
            runs = np.array([cover_and_score(sample) for sample in samples(city, size)])
            means, pooled_cover = runs.mean(axis=0), runs[:, -1, 0]
            gains = 1 - means[-1, 1] / means[1:3, 1]
            yield (
                name,
                f"{size or len(city.earlier):,}",
                *(f"{cover:.1%}, {score:.2f}" for cover, score in means),
                f"{pooled_cover.min():.1%} to {pooled_cover.max():.1%}",
                "86 to 94%" if size == 500 else "88 to 92%",
                *(f"{gain:.1%}" for gain in gains),
            )


def random_tours(minutes: Floats, rng: np.random.Generator) -> Ints:
    """Closed tours through random stops, the first half in random order.

    The others always drive to the nearest stop left, so they use short legs, as real plans do.
    """
    tours = np.array([rng.permutation(len(minutes))[:TOUR_STOPS] for _ in range(2 * TOURS)])
    for tour in tours[TOURS:]:
        for at in range(1, TOUR_STOPS):
            nearest = at + minutes[tour[at - 1], tour[at:]].argmin()
            tour[[at, nearest]] = tour[[nearest, at]]
    return np.column_stack([tours, tours[:, 0]])


def returns(tours: Ints, starts: Floats, scenarios: Scenarios) -> Floats:
    clock = starts[:, None]
    for origin, destination in zip(tours.T[:-1], tours.T[1:], strict=True):
        clock = clock + scenarios.minutes(origin, destination, clock) + SERVICE_MIN
    return clock


def promises_kept(city: City, times: TravelTimes, later: Scenarios, seed: int) -> Floats:
    """The share of tours back in time, as order x claim x day."""
    rng = np.random.default_rng(seed)
    tours = random_tours(times.intervals(city.stops).mean, rng)
    starts = rng.uniform(FIRST_START, LAST_START, len(tours))
    simulated = returns(
        tours, starts, make_problem(city.stops, times).traffic.draw(SIMULATED_DAYS, seed)
    )
    promised = np.quantile(simulated, CLAIMS, axis=1, method="weibull")[..., None]
    kept = returns(tours, starts, later) <= promised
    return kept.reshape(len(CLAIMS), len(ORDERS), TOURS, -1).mean(axis=2).swapaxes(0, 1)


def promise_rows(city: City) -> Iterator[Sequence[object]]:
    # Every row meets the same replay, so legs are filled in alike whichever model promised.
    period = Period(FIRST_START, LAST_RETURN)
    later = replay(city.later, city.stops, fit(city.earlier), period)
    for size, method in product(SIZES, METHODS):
        runs = enumerate(fit(sample.earlier, method) for sample in samples(city, size))
        kept = np.mean([promises_kept(city, times, later, seed) for seed, times in runs], 0)
        for order, by_day in zip(ORDERS, kept, strict=True):
            shares, errors = by_day.mean(axis=1), sem(by_day, axis=1)
            yield (
                *(f"{size or len(city.earlier):,}", method, order, len(later.days)),
                *(f"{a:.1%} ± {b:.1%}" for a, b in zip(shares, errors, strict=True)),
                f"{100 * np.abs(shares - CLAIMS).max():.1f}",
            )


def allowance_rows(city: City) -> Iterator[Sequence[object]]:
    """Each of the two weeks before the split is promised from the other, without its holiday."""
    ordinary = city.earlier[city.earlier["departure"].dt.date != HOLIDAY]
    weeks, kept = split_legs(ordinary, SECOND_WEEK), defaultdict(list)
    for known, unseen in (weeks, weeks[::-1]):
        times = fit(known)
        later = replay(unseen, city.stops, times, Period(FIRST_START, LAST_RETURN))
        for share in ALLOWANCES:
            with patch("itt_core.intervals.allowance.ALLOWANCE", share):
                kept[share].append(promises_kept(city, times, later, 0)[1].mean(axis=1))
    for share, by_week in kept.items():
        yield f"{share:.0%}", *(f"{each:.1%}" for each in np.mean(by_week, axis=0))


def allowance() -> None:
    print_table(
        "Nearest-first tours kept in San Francisco before the split, by allowance on quick legs",
        ("Allowance", *(f"Promised at {claimed:.0%}" for claimed in CLAIMS)),
        allowance_rows(load_city("san-francisco")),
    )


def coverage() -> None:
    cities = {name: load_city(name) for name in SPLITS}
    print_table(
        "Later trips inside the 5-95% interval, and the interval score in minutes",
        (
            *("Log", "Observed legs", "Empirical", "Boosted trees", "Prototype", "Pooled"),
            *("Pooled, single samples", "Target", "Better than trees (target: above 0)"),
            "Better than prototype (target: above 0, aim: 3%)",
        ),
        interval_rows({**cities, "generated deliveries": generated_city()}),
    )


def promises() -> None:
    print_table(
        f"Promised times of {TOURS:,} tours of {TOUR_STOPS} stops, kept in San Francisco, "
        "with the standard error over days",
        (
            *("Observed legs", "Method", "Order", "Later days"),
            *(f"Promised at {claimed:.0%}" for claimed in CLAIMS),
            "Largest miss in points (target: 4)",
        ),
        promise_rows(load_city("san-francisco")),
    )
