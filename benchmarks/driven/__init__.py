"""Promises on the routes that two refuse trucks really drove."""
