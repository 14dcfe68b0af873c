# One object seen by a ranging sensor. SI units; x forward, y left.

uint8 UNKNOWN=0
uint8 CAR=1
uint8 TRUCK=2
uint8 BUS=3
uint8 TRAILER=4
uint8 MOTORCYCLE=5
uint8 BICYCLE=6
uint8 PEDESTRIAN=7
uint8 ANIMAL=8
uint8 HAZARD=9
uint8 OVER_DRIVABLE=10   # we can drive over it
uint8 UNDER_DRIVABLE=11  # we can drive under it

uint64 id             # the sensor's own; it may change from scan to scan
float64 x             # m, middle of the face nearest us, in the list's frame
float64 y             # m
float64 vx            # m/s, its velocity over ground minus ours, in our axes
float64 vy            # m/s
float64 width         # m, 0 if unknown
float64 length        # m, 0 if unknown
uint8 classification
bool range_unknown    # something is close ahead, but x, vx and vy mean nothing
