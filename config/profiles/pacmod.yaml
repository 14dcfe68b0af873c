# PACMod3 drive-by-wire. Its speed and yaw rate are used unless another source gives them.
/**/bridge_node:
  ros__parameters:
    pacmod_brake_topic: /pacmod/brake_rpt
    pacmod_accelerator_topic: /pacmod/accel_rpt
    pacmod_shift_topic: /pacmod/shift_rpt
    pacmod_turn_topic: /pacmod/turn_rpt
    pacmod_speed_topic: /pacmod/vehicle_speed_rpt
    pacmod_steering_topic: /pacmod/steering_rpt
    # Not all platforms send these. Without the first, set steering_ratio; without the second,
    # add the profile joystick_buttons.
    pacmod_yaw_rate_topic: /pacmod/yaw_rate_rpt
    pacmod_buttons_topic: /pacmod/cruise_control_buttons_rpt
    pacmod_parking_brake_topic: /pacmod/parking_brake_rpt
