"""All that a day holds besides driving: stays, halts, breaks, and the pace that a route shares."""
