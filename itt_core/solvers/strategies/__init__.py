"""One module per way to plan a single tour."""
