"""Input checks, our own motion and standstill, and the tracks."""
