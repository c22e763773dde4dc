import pytest

from itt_core.solvers.compiling import compile_now
from itt_core.solvers.loaders import load_plain, load_timed


@pytest.fixture(scope="session")
def tour_kernels():
    """Compiled code for single tours; without it a solve falls back on slower solvers."""
    compile_now(load_plain)
    compile_now(load_timed)
