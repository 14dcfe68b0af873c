"""Random scenes that were unsafe once, and whose cause needs too much to be written out by hand."""

from pathlib import Path

import pytest

from lsf_control import LsfConfig
from lsf_ldws_common.parameter_file import load_config
from proving_ground.stress.findings import Severity
from proving_ground.stress.search import run_seed

SEEDS = {
    "a rider passes beside a hidden leader": (200038, 203138),
    "a still ghost lies on an obstacle": (204454,),
    "the leader passes beside a person who blinks": (207707,),
    "a person who sets off looks like a biased yaw rate": (204797,),
    "a crossing person stops at the edge of our path": (202768,),
    "a slower car cuts in at 3 m, and then brakes": (201092, 220068),
    "a light foot comes down while we brake for what stands beyond the leader": (217620,),
    "a person blinks just after the leader uncovers that one": (223489, 226795),
    "the leader heads for what is plainly in our path": (223916, 226686, 228664),
    "a person stops unseen at the corner of our bumper": (223873,),
    "a person steps in at the tail of the leader": (226412,),
    "weak brakes have looked like creep, and we start uphill": (225052, 800562),
    "the leader begins to brake hard in a short blink": (233373,),
    "the search for a target is about to end, with a car partly in our way": (406470,),
    "the stop needs all the braking allowed": (200693, 204303, 203653),
    "the leader brakes hard, and the filter must see that soon": (408056, 233770),
    "doubt about what stands beyond the leader ends late": (409406, 407739, 236455),
}
TRUCK_SEEDS = {"doubt about what stands beyond the leader ends late": (319165, 504116)}
TRUCK = Path(__file__).parents[2] / "config" / "truck.yaml"


def unsafe(seeds, config):
    findings = [one for seed in seeds for one in run_seed("lsf", seed, config).findings]
    return [str(one) for one in findings if one.kind.severity is Severity.UNSAFE]


@pytest.mark.parametrize("case", SEEDS)
def test_nothing_is_unsafe_when(case):
    assert not unsafe(SEEDS[case], LsfConfig())


@pytest.mark.parametrize("case", TRUCK_SEEDS)
def test_nothing_is_unsafe_for_the_truck_when(case):
    assert not unsafe(TRUCK_SEEDS[case], load_config(LsfConfig, [TRUCK], "lsf_node"))
