# A gamepad as the driver and the vehicle, FOR A BENCH ONLY: it cannot feel a real brake pedal.
# The numbers are those of an Xbox pad under the joy package's joy_node.
/**/bridge_node:
  ros__parameters:
    joy_buttons_topic: /joy
    joy_pedals_topic: /joy
    joy_engage: 0            # A
    joy_cancel: 1            # B
    joy_go: 3                # Y
    joy_gap_shorter: 4       # left shoulder
    joy_gap_longer: 5        # right shoulder
    joy_ldws_on: 6           # back
    joy_lsf_on: 7            # start
    joy_turn_axis: 6         # cross, left and right
    joy_brake_axis: 2        # left trigger
    joy_accelerator_axis: 5  # right trigger
