import pytest

from itt_core.compiling import ensure_compiled
from itt_core.solvers.tour import LOADERS


@pytest.fixture(scope="session")
def tour_kernels():
    """Compiled code for tests that call the tour solvers directly."""
    for loader in LOADERS:
        ensure_compiled(loader)
