"""The simulator's entry point."""

from lsf_ldws_common.ros.process import run_node


def main() -> int:
    """Drive once, or until SIGINT or SIGTERM."""
    return run_node("proving_ground.live.simulator_node:SimulatorNode")


if __name__ == "__main__":
    raise SystemExit(main())
