"""Pings to legs: accuracy, speed beside trackintel, and time and memory on large logs."""
