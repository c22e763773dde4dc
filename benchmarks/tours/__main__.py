"""python -m benchmarks.tours [PART...] runs the named parts, or all of them."""

import sys

from benchmarks.tours import inner, regret, scale
from itt_core.routing import warm_up

PARTS = {
    "regret": regret.search,
    "exact": regret.proofs,
    "inner": inner.without_windows,
    "windows": inner.with_windows,
    "small": scale.small,
    "large": scale.large,
}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"There is no part {unknown.pop()}. Choose from: {', '.join(PARTS)}.")
warm_up()
for part in sys.argv[1:] or PARTS:
    PARTS[part]()
