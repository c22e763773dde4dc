"""python -m benchmarks.fleet [solomon] [replay] [scale]; all three parts unless some are named."""

import argparse

from benchmarks.fleet import replayed, scale, solomon
from itt_core.routing.fleet import warm_up

PARTS = {"solomon": solomon.report, "replay": replayed.report, "scale": scale.report}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
parts = parser.parse_args().parts or list(PARTS)
if unknown := set(parts) - set(PARTS):
    parser.error(f"there is no part {min(unknown)}")
warm_up()
for part in parts:
    PARTS[part]()
