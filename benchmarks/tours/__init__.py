"""Single tours: regret, its proof, the inner search, and the time limit."""
