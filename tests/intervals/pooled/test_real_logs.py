import pandas as pd
import pytest

from itt_core import read_legs, read_stops
from itt_core.evaluation.coverage import check_coverage


@pytest.mark.parametrize(
    ("city", "split"), [("san-francisco", "2008-06-02"), ("new-york", "2018-10-01")]
)
def test_thin_real_logs_give_intervals_that_hold_and_beat_the_papers(shared_data, city, split):
    stops = read_stops(shared_data / city / "stops.csv").stops
    legs = read_legs(shared_data / city / "legs.csv.gz", stops)
    earlier = legs["departure"] < split

    rows = []
    for seed in range(3):
        thin = pd.concat([legs[earlier].sample(5000, random_state=seed), legs[~earlier]])
        coverage = check_coverage(thin, stops, pd.Timestamp(split).date())
        rows.append(coverage.row("pooled"))
        assert rows[-1].score < 0.9 * coverage.row("empirical").score
    assert 0.88 <= pd.DataFrame(rows)["real"].mean() <= 0.92
