"""The rules of a route, written once, and the judge that says which of two plans is better.

`step` moves a vehicle through one visit. `evaluate` repeats it along a route for many scenarios at
once, and `timing` repeats it on fixed times to choose when the route leaves. The solvers compile
these same functions.
"""
