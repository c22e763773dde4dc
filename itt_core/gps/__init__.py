"""Pings to visits to observed legs."""
