# What low speed following asks of the vehicle. Sent at 50 Hz, also when inactive.

std_msgs/Header header
bool active           # false: nothing is commanded, and every other field is zero
float64 acceleration  # m/s^2 that drive and brakes must supply; in hold, a brake demand
float64 throttle      # 0 to 1, the same demand through the pedal map
float64 brake         # 0 to 1
bool hold             # keep the vehicle still
bool controls_drive   # false: the drive is the driver's
bool controls_brake   # false: the brakes are the driver's or another system's
float64 target_speed  # m/s, where the demand leads shortly; for interfaces that need a speed
