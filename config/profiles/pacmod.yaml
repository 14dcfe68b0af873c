# PACMod3 drive-by-wire. Every report named here must keep coming, and not all platforms send
# the last two. Our own speed and yaw rate must come from elsewhere.
/**/bridge_node:
  ros__parameters:
    pacmod_brake_topic: /pacmod/brake_rpt
    pacmod_accelerator_topic: /pacmod/accel_rpt
    pacmod_shift_topic: /pacmod/shift_rpt
    pacmod_turn_topic: /pacmod/turn_rpt
    pacmod_buttons_topic: /pacmod/cruise_control_buttons_rpt
    pacmod_parking_brake_topic: /pacmod/parking_brake_rpt
