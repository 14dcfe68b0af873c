# A gamepad as the switches of a vehicle that reports its own pedals. Buttons as in joystick_bench.
/**/bridge_node:
  ros__parameters:
    joy_buttons_topic: /joy
