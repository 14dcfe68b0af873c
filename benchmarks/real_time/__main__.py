"""What the nodes cost and how punctual they are, each figure as a ratio within one run.

./run exec python -m benchmarks.real_time            all but `soak`, in under five minutes
./run exec python -m benchmarks.real_time soak       ten minutes live

Needs Linux, Jazzy or newer, and a machine with nothing else to do.
"""

import argparse
import os
import sys

from benchmarks.real_time import live, memory, scan_cost
from lsf_ldws_setup.domain import confined_variables, private_domain

PARTS = {
    "scan": scan_cost.measure,
    "cpu": live.measure_cpu,
    "period": live.measure_period,
    "latency": live.measure_latency,
    "hour": memory.measure_hour,
    "soak": memory.measure_soak,
}


def main() -> int:
    """Print each figure against its target; the exit code is 1 if one is missed."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parts = parser.parse_args().parts or [name for name in PARTS if name != "soak"]
    if unknown := set(parts) - set(PARTS):
        parser.error(f"no part is called {unknown.pop()}")
    missed = False
    with private_domain() as domain:
        variables = confined_variables(domain)
        os.environ.clear()
        os.environ.update(variables)
        for part in parts:
            for figure in PARTS[part]():
                print(figure, flush=True)
                missed |= figure.missed
    return int(missed)


sys.exit(main())
