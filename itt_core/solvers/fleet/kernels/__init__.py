"""The compiled search: ruin and recreate under annealing, on fixed times or over scenarios."""

import itt_core.schedule.compiled  # noqa: F401 (it lets kernels call the rules)
