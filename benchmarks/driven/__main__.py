from benchmarks.driven.trucks import backtest, listed
from benchmarks.harness import run_parts

run_parts(listed=listed, backtest=backtest)
