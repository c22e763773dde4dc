"""The vocabulary every other package speaks, and the one schedule evaluator."""
