"""What the benchmarks share: a hub to measure, clients to load it, and the figures."""
