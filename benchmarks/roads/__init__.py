"""Road tables beside OSRM's, addresses, and what roads add to a log."""
