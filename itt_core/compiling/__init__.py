"""Compiling inner loops with numba, and keeping the result for the next process.

Importing this package does not import numba; decorating a function does.
"""

from itt_core.compiling.decorators import inlined, inner, kernel, merged, vectorised
from itt_core.compiling.loading import ensure_compiled

__all__ = ["ensure_compiled", "inlined", "inner", "kernel", "merged", "vectorised"]
