# The lane departure warning, sent every cycle.

std_msgs/Header header
bool left
bool right

# Of the warned side, or else of the side nearest to a warning; NaN where unknown
float64 distance           # m, outer side of the front wheel to the marking's centre; < 0 past it
float64 rate_of_departure  # m/s toward that marking
float64 time_to_crossing   # s; 0 once past it, infinite when not approaching

# Of each side; NaN where unknown
float64 left_distance      # m
float64 right_distance     # m
float64 left_threshold     # m, the distance at which that side would warn now
float64 right_threshold    # m
