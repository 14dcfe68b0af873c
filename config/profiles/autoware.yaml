# Autoware's tracked objects, pose, gear and indicators. It reports no pedals and no cruise
# buttons, so add a profile for those.
/**/bridge_node:
  ros__parameters:
    tracked_objects_topic: /perception/object_recognition/tracking/objects
    odometry_topic: /localization/kinematic_state
    gear_report_topic: /vehicle/status/gear_status
    turn_indicators_topic: /vehicle/status/turn_indicators_status
