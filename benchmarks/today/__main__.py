from benchmarks.harness import run_parts
from benchmarks.today.replanning import replanning
from benchmarks.today.windows import windows

run_parts(windows=windows, replanning=replanning)
