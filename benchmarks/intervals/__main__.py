from benchmarks.harness import run_parts
from benchmarks.intervals import later_days, speed

run_parts(coverage=later_days.coverage, promises=later_days.promises, speed=speed.print_speed)
