"""The topics of a simulated drive."""

SIMULATED = {
    "objects": "lsf_ldws.msg:ObjectList",
    "odometry": "nav_msgs.msg:Odometry",
    "pedals": "lsf_ldws.msg:PedalState",
    "switches": "lsf_ldws.msg:SwitchState",
    "vehicle": "lsf_ldws.msg:VehicleState",
    "lanes": "lsf_ldws.msg:LaneMarkings",
    "ground_truth/objects": "lsf_ldws.msg:ObjectList",
    "ground_truth/odometry": "nav_msgs.msg:Odometry",
    "ground_truth/lanes": "lsf_ldws.msg:LaneMarkings",
}
OUTPUTS = (
    "lsf/command",
    "lsf/brake_light",
    "lsf/status",
    "ldws/warning",
    "ldws/status",
    "/diagnostics",
)
