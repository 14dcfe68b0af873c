# Dataspeed drive-by-wire with ds_dbw_msgs. Its speed and yaw rate are used unless another source
# gives them.
/**/bridge_node:
  ros__parameters:
    dataspeed_brake_topic: /vehicle/brake/report
    dataspeed_throttle_topic: /vehicle/throttle/report
    dataspeed_gear_topic: /vehicle/gear/report
    dataspeed_brake_info_topic: /vehicle/brake/info
    dataspeed_misc_topic: /vehicle/misc/report
    dataspeed_velocity_topic: /vehicle/vehicle_velocity
    dataspeed_imu_topic: /vehicle/imu/data_raw
    # Version 2.1.16, which Humble releases, has neither of these.
    dataspeed_turn_signal_topic: /vehicle/turn_signal/report
    dataspeed_driver_assist_topic: /vehicle/driver_assist
    accelerator_rest: 0.0  # raise it if percent_input is not 0 with the foot off the pedal
