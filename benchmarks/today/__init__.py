"""A day on the road: mid-route windows on real days, and the speed of a replan."""
