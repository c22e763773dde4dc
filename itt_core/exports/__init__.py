"""The files that are handed over: the report, driver sheets, routes and messages."""
