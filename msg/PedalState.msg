# The driver's own pedal travel, never the actuators' output.

std_msgs/Header header
float64 accelerator  # 0 to 1
float64 brake        # 0 to 1
