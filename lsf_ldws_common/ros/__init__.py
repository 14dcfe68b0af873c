"""The ROS side that every node shares: parameters, QoS, diagnostics, start and shutdown."""
