"""Which stays and drives make a plan uncertain."""

import pandas as pd

from itt_core.evaluation.simulation import Outcome


def sources_of_spread(outcome: Outcome) -> pd.DataFrame:
    """A row per stay and drive of the plan: `origin, stop, mean, deviation, share`, largest first.

    A stay has no `origin`. `share` is its part of the summed variance of all of them, which
    leaves out what they share, such as a slow day.
    """
    ids, rows = outcome.problem.stops.ids, []
    for each in outcome.schedules:
        for at, (origin, row) in enumerate(zip(each.origins, each.rows, strict=True)):
            for start, minutes in ((ids[origin], each.travel[at]), ("", each.stay[at])):
                rows.append((start, ids[row], minutes.mean(), minutes.std()))
    table = pd.DataFrame(rows, columns=["origin", "stop", "mean", "deviation"])
    table = table[table["deviation"] > 0.01].sort_values("deviation", ascending=False)
    return table.assign(share=table["deviation"] ** 2 / (table["deviation"] ** 2).sum())
