"""The real-time benchmarks; see docs/real-time.md."""
