"""Results in the forms people take away."""
