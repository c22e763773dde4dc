"""Changing a plan by hand: moving stops, finding places for them, and solving around pins."""
