from benchmarks.harness import run_parts
from benchmarks.intervals import later_days, speed

run_parts(
    coverage=later_days.coverage,
    allowance=later_days.allowance,
    promises=later_days.promises,
    speed=speed.print_speed,
)
