"""Lane departure warning (PNST 386-2019, after ISO 17361). Importing this needs no ROS."""

from ldws_monitor.config import LdwsConfig
from ldws_monitor.inputs import Marking, MarkingKind, Mount
from ldws_monitor.monitor import LaneDepartureMonitor
from ldws_monitor.outputs import LdwsOutput, Reason, State

__all__ = [
    "LaneDepartureMonitor",
    "LdwsConfig",
    "LdwsOutput",
    "Marking",
    "MarkingKind",
    "Mount",
    "Reason",
    "State",
]
