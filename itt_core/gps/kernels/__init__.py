"""The loops that every ping passes through, compiled with numba.

Callers import them late and allocate their output, which keeps the start and the compilation
short. A track is one vehicle's pings in time order, and step `i` leads from ping `i` to `i + 1`.

Numba renews a cached kernel only when the kernel's own file changes. After editing `steps.py` or
`../records.py`, delete this folder's `__pycache__`.
"""
