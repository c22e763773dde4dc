"""Logs of pings, trips or legs. A bad row is dropped and counted."""
