"""Fleet plans against published values, replayed real days and the clock."""
