from benchmarks.fleet import replayed, scale, solomon
from benchmarks.harness import run_parts
from itt_core import warm_up

warm_up()
run_parts(solomon=solomon.report, replay=replayed.report, scale=scale.report)
