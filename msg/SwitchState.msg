# The driver's switches, sent continuously.

std_msgs/Header header

# Levels
bool lsf_on
bool ldws_on
bool turn_left   # steady while the indicator blinks
bool turn_right

# Buttons: true while held, acting on the press
bool engage
bool cancel
bool go
bool gap_longer
bool gap_shorter
