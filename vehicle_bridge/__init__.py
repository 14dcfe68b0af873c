"""Other stacks' messages to ours and back. Only the node modules import ROS."""
