# One scan of a ranging sensor. An empty list means that nothing is there.

std_msgs/Header header   # when it was measured, and the frame of x and y
TrackedObject[] objects
bool sensor_fault        # the sensor reports that it is blocked or broken
