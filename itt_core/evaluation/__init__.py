"""Simulation, comparison, the backtest and the case study."""
