# A Continental ARS408 radar through TIER IV's driver. Start that with:
#   driver:=pe_ars408_ros/continental_ars408_socket_can.launch.xml driver_arguments:=size_y:=0.0
# It gives every object the same made-up size. size_y:=0.0 keeps a post from seeming 1.8 m wide.
# Place the frame ars408 on /tf_static or in sensor_mounts.
/**/bridge_node:
  ros__parameters:
    radar_tracks_topic: /objects_raw
    radar_velocity: relative
    radar_position: face
