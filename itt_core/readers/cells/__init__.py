"""Columns of cells turned into values. Arrow reads the usual spellings, and Python the rest."""
