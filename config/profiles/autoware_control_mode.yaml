# Keeps LSF disengaged unless the vehicle follows Autoware's speed commands and its gate listens.
# autoware.launch.py adds this with actuate:=true.
/**/bridge_node:
  ros__parameters:
    control_mode_topic: /vehicle/status/control_mode
    operation_mode_topic: /system/operation_mode/state
