# One frame of a lane camera: the two markings of the lane we are in.

std_msgs/Header header  # when it was measured, and the frame of the offsets
LaneMarking left
LaneMarking right
bool sensor_fault       # the camera reports that it is broken
