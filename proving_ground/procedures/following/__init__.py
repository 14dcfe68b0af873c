"""ISO 22178: its procedures 7.3 to 7.7, and a case for every other clause that behaviour shows."""
