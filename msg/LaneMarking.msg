# One lane marking: y = offset + tan(heading) x + curvature x^2 / 2, with x forward and y left.

uint8 KIND_UNKNOWN=0
uint8 KIND_SOLID=1
uint8 KIND_DASHED=2
uint8 KIND_DOUBLE=3
uint8 KIND_DOTS=4
uint8 KIND_ROAD_EDGE=5
uint8 KIND_VIRTUAL=6  # guessed by the camera, not painted

float64 offset      # m, from the frame's origin to the marking's centre; left is positive
float64 confidence  # 0 (not seen) to 1
bool has_heading    # heading and curvature are measured
float64 heading     # rad, positive if the marking runs off to the left
float64 curvature   # 1/m, positive if it bends left
float64 width       # m, of the paint; 0 if unknown
uint8 kind
