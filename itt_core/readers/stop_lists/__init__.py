"""Lists of orders: their rows, windows, days and depots, and the files that come with them."""
