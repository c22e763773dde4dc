from benchmarks.fleet import best_known, first_release, replayed, scale
from benchmarks.harness import run_parts
from itt_core import warm_up

warm_up()
run_parts(
    solomon=best_known.solomon,
    rich=best_known.rich,
    large=best_known.large,
    release=first_release.report,
    replay=replayed.report,
    scale=scale.report,
)
