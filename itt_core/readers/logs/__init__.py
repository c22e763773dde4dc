"""Logs of pings, drives, visits or delivery scans. A bad row is dropped and counted."""
