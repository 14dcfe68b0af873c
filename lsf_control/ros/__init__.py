"""The node, and our messages to the logic and back."""
