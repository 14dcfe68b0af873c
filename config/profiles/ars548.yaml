# A Continental ARS548 radar through Nebula, which by default gives box centres in base_link.
# Start the driver with:
#   driver:=nebula_continental/continental_launch_all_hw.xml driver_arguments:=sensor_model:=ARS548
# The radar needs Nebula's odometry, acceleration and steering inputs for its velocities to be true.
/**/bridge_node:
  ros__parameters:
    radar_tracks_topic: /objects_raw
    radar_velocity: absolute
    radar_position: centre
