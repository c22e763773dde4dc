"""The recommended plan, and the sentences that explain it."""
