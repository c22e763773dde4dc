from benchmarks.driven.inputs import inputs
from benchmarks.driven.trucks import backtest, listed, weeks
from benchmarks.harness import run_parts

run_parts(inputs=inputs, weeks=weeks, listed=listed, backtest=backtest)
