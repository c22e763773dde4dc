from benchmarks.harness import run_parts
from benchmarks.tours import choices, inner, regret, scale
from itt_core import warm_up

warm_up()
run_parts(
    regret=regret.search,
    exact=regret.proofs,
    inner=inner.without_windows,
    windows=inner.with_windows,
    choices=choices.compare,
    small=scale.small,
    large=scale.large,
)
