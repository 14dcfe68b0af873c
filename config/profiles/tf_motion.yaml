# Our own motion from the pose of base_link on /tf, for a stack that publishes no odometry.
/**/bridge_node:
  ros__parameters:
    tf_motion_topic: /tf
