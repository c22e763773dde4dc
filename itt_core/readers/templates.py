"""Blank files with the clean forms' headers, for people to fill in."""

from itt_core.model.bundle import DATA
from itt_core.model.errors import InputError

TEMPLATES = ("stops", "fleet", "pings", "legs", "intervals", "plan")


def template(name: str) -> bytes:
    """One of the `TEMPLATES`, as CSV."""
    if name not in TEMPLATES:
        raise InputError(f"There is no template {name}. Choose from {', '.join(TEMPLATES)}.")
    return (DATA / "templates" / f"{name}.csv").read_bytes()
