# Dataspeed drive-by-wire with ds_dbw_msgs. Every report named here must keep coming.
# Our own speed and yaw rate must come from elsewhere.
/**/bridge_node:
  ros__parameters:
    dataspeed_brake_topic: /vehicle/brake/report
    dataspeed_throttle_topic: /vehicle/throttle/report
    dataspeed_gear_topic: /vehicle/gear/report
    dataspeed_brake_info_topic: /vehicle/brake/info
    dataspeed_turn_signal_topic: /vehicle/turn_signal/report
    dataspeed_misc_topic: /vehicle/misc/report
    accelerator_rest: 0.0  # raise it if percent_input is not 0 with the foot off the pedal
