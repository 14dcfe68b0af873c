"""Self-contained HTML reports, and the same results as JUnit XML and JSON."""
