"""Lanes from a Lanelet2 map and our pose on it."""
