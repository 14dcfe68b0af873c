"""A recording through the real nodes: what replay.launch.py starts. Only the nodes import ROS."""
