"""Strategies behind one solve()."""
