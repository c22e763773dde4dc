"""Heuristics for the cheapest tour on fixed times. Importing any of them imports numba."""
