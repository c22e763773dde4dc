"""One piece of planning work: its data, settings, plans and what follows from them."""
