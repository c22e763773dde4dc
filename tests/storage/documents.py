"""Comparing a saved document with what it opens to."""


def is_within(old, new):
    """Whether every value of a saved document is in the core's value."""
    if isinstance(old, dict):
        return all(is_within(old[k], getattr(new, k.replace("shelf", "purpose"))) for k in old)
    if isinstance(old, list):
        return len(old) == len(new) and all(map(is_within, old, new))
    return old == (new.isoformat() if hasattr(new, "isoformat") else new)
