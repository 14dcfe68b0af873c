"""Random scenes for low speed following, and their judges."""
