"""Run the demo's processes, in a DDS domain of their own."""

from __future__ import annotations

import json
from pathlib import Path

from lsf_ldws_setup.domain import confined_variables, private_domain
from proving_ground.live import topics
from proving_ground.live.commentary import DRIVE_OVER
from proving_ground.live.processes import NodeError, Processes

_START_TIMEOUT = 90.0  # s
_SLOWEST_PACE = 5.0  # s of real time for each simulated second
_ON_CLOCK = ("--ros-args", "-p", "use_sim_time:=true")


def record_drive(leader: Path | None, duration: float, bag: Path, log: Path) -> None:
    """Drive once and record it. Raises `NodeError` if a process fails."""
    options = ["--ros-args", "-p", "recorded:=true"]
    if leader:
        options += ["-p", f"leader:={json.dumps(str(leader), ensure_ascii=False)}"]
    with private_domain() as domain:
        # No module in the working folder may stand in for one of ours.
        variables = {**confined_variables(domain), "PYTHONSAFEPATH": "1"}
        print(f"Starting the nodes on localhost, in DDS domain {domain}", flush=True)
        with Processes(variables, log) as processes:
            # Stopped first, so that the bag ends with the drive and not with its inputs missing.
            recorded = (*topics.SIMULATED, *topics.OUTPUTS)
            processes.start("proving_ground.live.recorder", f"--out={bag}", *recorded, *_ON_CLOCK)
            processes.start("driver_display", "--ros-args", "-p", "port:=0")
            print(processes.wait_for("Driver display:", _START_TIMEOUT))
            print(f"The drive takes {duration:.0f} s.\n", flush=True)
            processes.start("proving_ground.live.simulator", *options, shown=True)
            processes.start("lsf_control", *_ON_CLOCK)
            processes.start("ldws_monitor", *_ON_CLOCK)
            processes.wait_for(DRIVE_OVER, _START_TIMEOUT + _SLOWEST_PACE * duration)
            for module, code in processes.stop().items():
                if code:
                    raise NodeError(f"{module} ended with exit code {code}")
