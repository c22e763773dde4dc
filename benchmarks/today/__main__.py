from benchmarks.harness import run_parts
from benchmarks.today.replanning import replanning
from benchmarks.today.windows import earlier_days, later_days

run_parts(later=later_days, earlier=earlier_days, replanning=replanning)
