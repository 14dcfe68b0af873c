"""Verdicts on a drive. A judge imports nothing from the logic it judges, not even limits."""
