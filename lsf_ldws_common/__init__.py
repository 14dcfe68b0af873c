"""What the nodes share: parameters, input checks, frames, and the ROS start and shutdown."""
