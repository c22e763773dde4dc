"""Exact methods and lower bounds for the cheapest tour on fixed times."""
