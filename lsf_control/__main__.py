"""Start `lsf_node`."""

import sys

from lsf_ldws_common.ros.process import run_node


def main() -> int:
    """Run the node until it is told to stop, and return the exit code."""
    return run_node("lsf_control.ros.node:LsfNode")


if __name__ == "__main__":
    sys.exit(main())
