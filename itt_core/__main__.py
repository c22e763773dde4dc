"""`python -m itt_core`, for where the `itt` command is not on the path."""

from itt_core.cli import main

main()
