"""Measuring a tour's regret, searching for the tour with the least, and proving it."""
