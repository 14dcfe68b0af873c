# A Continental ARS548 radar through Nebula, which by default gives box centres in base_link.
# Start the driver with:
#   driver:=nebula_continental/continental_launch_all_hw.xml driver_arguments:=sensor_model:=ARS548
/**/bridge_node:
  ros__parameters:
    radar_tracks_topic: /objects_raw
    radar_velocity: absolute
    radar_position: centre
    # The radar's velocities depend on our motion. These are Nebula's default inputs.
    radar_twist_output: /odometry_input
    radar_acceleration_output: /acceleration_input
    radar_steering_output: /steering_angle_input
