"""Interval travel times and reliable routes for city deliveries."""
