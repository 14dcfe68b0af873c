"""What the launch files share: their arguments, checks and actions."""
