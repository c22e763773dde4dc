"""Benchmarks of the interval models."""
