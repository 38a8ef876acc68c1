"""What traffic management costs on real routes: see docs/performance.md."""
