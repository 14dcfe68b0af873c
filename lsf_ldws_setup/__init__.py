"""Set up Python and ROS on first use. It runs before any install: standard library only."""

# The messages are built, and put on the search paths, before these commands run.
NEEDING_ROS = ("demo", "doctor")
