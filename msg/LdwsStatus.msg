# What the lane departure warning shows the driver (PNST 386-2019 3.3.1).

uint8 OFF=0
uint8 ACTIVE=1
uint8 SUPPRESSED=2  # it holds back the warning on one side or both
uint8 INCAPABLE=3   # a passing condition, such as no visible markings
uint8 FAILED=4

std_msgs/Header header
uint8 state
string reason         # why suppressed, incapable or failed: a fixed word such as turn_signal
string detail         # the same in words, naming the topic where one is the cause
bool left_available   # a departure to this side would be warned of
bool right_available
