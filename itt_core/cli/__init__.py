"""The `itt` command."""
