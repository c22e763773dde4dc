"""A day on the road: how far the routes have come, what to expect, and what to change."""
