"""The recorder's command line."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from pkgutil import resolve_name

from lsf_ldws_common.ros.process import run_node

_NODE = "proving_ground.live.recorder_node:RecorderNode"


def main() -> int:
    """Record until SIGINT or SIGTERM."""
    parser = argparse.ArgumentParser(
        prog="recorder", description="Record topics into a new bag. --ros-args may follow."
    )
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the bag to make")
    parser.add_argument("topics", nargs="+", metavar="TOPIC")
    own_end = sys.argv.index("--ros-args") if "--ros-args" in sys.argv else len(sys.argv)
    arguments = parser.parse_args(sys.argv[1:own_end])
    del sys.argv[1:own_end]
    return run_node(lambda: resolve_name(_NODE)(arguments.out, arguments.topics))


if __name__ == "__main__":
    raise SystemExit(main())
