"""python -m benchmarks.gps [generated] [couriers] [speed] [large] [folder]; all unless named."""

import sys

from benchmarks.gps.generated import generated
from benchmarks.gps.real import couriers, speed
from benchmarks.gps.scale import folder, large

PARTS = {part.__name__: part for part in (generated, couriers, speed, large, folder)}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"There is no part {min(unknown)}. Choose from {', '.join(PARTS)}.")
for name in sys.argv[1:] or PARTS:
    PARTS[name]()
