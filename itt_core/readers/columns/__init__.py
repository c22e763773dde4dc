"""Which column plays which role, and the conventions that its cells follow."""
