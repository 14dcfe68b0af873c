"""Evidence about the two functions: simulation, test procedures, replay, and the command line."""

import sys

from proving_ground.former_names import FormerNames

sys.meta_path.insert(0, FormerNames())
