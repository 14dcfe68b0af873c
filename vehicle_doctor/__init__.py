"""Listens to a running system, and tells what keeps the two functions from working."""
