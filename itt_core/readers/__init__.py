"""Files as people save them, turned into checked tables."""
