"""Tables in which every row counts: stops, intervals, plans. A bad row is an error."""
