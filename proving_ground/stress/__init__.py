"""The search for unsafe and nervous behaviour in random scenes."""
