"""Set up Python and ROS on first use. It runs before any install: standard library only."""
