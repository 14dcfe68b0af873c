"""Simulated vehicles, roads, sensors and drivers. Seeded, and free of ROS."""
