"""Observed legs to intervals and scenarios."""
