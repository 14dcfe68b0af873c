"""Random scenes for lane departure warning, and their judges."""
