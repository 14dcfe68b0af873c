# The rest of the vehicle, sent continuously. The defaults mean healthy and in drive.

uint8 GEAR_DRIVE=0
uint8 GEAR_NEUTRAL=1
uint8 GEAR_REVERSE=2
uint8 GEAR_PARK=3
uint8 GEAR_UNKNOWN=4

std_msgs/Header header
uint8 gear
bool parking_brake

# The rows of ISO 22178 6.7
bool engine_fault         # engine or transmission
bool brake_fault
bool brake_partial_fault  # the brakes can still finish a stop
bool sensor_fault         # a ranging sensor
bool controller_fault     # the unit that runs LSF or carries out its commands

# Other systems, true while they act
bool abs_active
bool traction_control_active
bool acc_active
bool emergency_braking_active

bool adverse_weather      # lengthens the time gap (ISO 22178 6.4.2.5)
