# A Mobileye 560 or 660 camera. Its offsets are from the camera, so give its frame on /tf_static
# or in sensor_mounts. For a camera on the centre line, lanes_frame: front_axle comes close.
/**/bridge_node:
  ros__parameters:
    mobileye_left_topic: /mobileye/parsed_tx/left_lka_lane
    mobileye_right_topic: /mobileye/parsed_tx/right_lka_lane
    mobileye_sign: right_positive  # as on its CAN bus; /diagnostics says if your driver flips it
