# Autoware's tracked objects, pose, gear and indicators. It reports no pedals and no cruise
# buttons, so add a profile for those.
/**/bridge_node:
  ros__parameters:
    tracked_objects_topic: /perception/object_recognition/tracking/objects
    odometry_topic: /localization/kinematic_state
    gear_report_topic: /vehicle/status/gear_status
    turn_indicators_topic: /vehicle/status/turn_indicators_status

/**/lsf_node:
  ros__parameters:
    # s. A lidar stack's objects come up to 0.5 s late, ten times a second; this bears a lost scan.
    objects_timeout: 0.8
