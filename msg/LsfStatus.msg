# What low speed following shows the driver (ISO 22178 6.4.3).

uint8 OFF=0
uint8 STANDBY=1
uint8 FOLLOWING=2
uint8 RETARGETING=3
uint8 HOLD=4
uint8 FAULT=5

uint8 FAULT_NONE=0
uint8 FAULT_SENSOR=1      # a ranging sensor
uint8 FAULT_INPUT=2       # odometry, pedals, switches or vehicle state
uint8 FAULT_TIMING=3      # the clock or the control loop
uint8 FAULT_ENGINE=4      # engine or transmission
uint8 FAULT_BRAKE=5
uint8 FAULT_CONTROLLER=6

std_msgs/Header header
uint8 state
bool ready              # pressing engage would activate it
string blocked_by       # what keeps it from being ready, in words; empty if ready or engaged

bool target_detected
uint64 target_id        # our own track number: steady while the sensor's id changes
float64 clearance       # m, front bumper to target; NaN without a target or a range
float64 leader_speed    # m/s, the target over ground; NaN without a target or a range
float64 time_gap        # s, the setting in force
float64 set_clearance   # m, what that setting means at this speed

uint8 fault
string fault_detail     # the topic or cause, in words
string reason           # why it last left or refused: a fixed word such as driver_brake
bool take_over_request
bool driver_override    # the driver's accelerator outweighs LSF
