"""Regret: measuring it, searching for the tour with least of it, and proving that tour."""
