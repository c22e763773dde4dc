"""The vocabulary every other package speaks: data, and no rules."""
