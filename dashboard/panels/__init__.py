"""The larger sections of the pages, one to a file."""
