from types import SimpleNamespace

import numpy as np
import pytest

from proving_ground.judges.lane_trace import LaneTrace
from proving_ground.judges.trace import Mode, Trace
from proving_ground.live.drive import JAM, Drive
from proving_ground.live.outcome import drive_results

T = np.arange(0.0, 60.0, 0.02)


def between(start, end):
    return (start <= T) & (end > T)


def recorded(engaged_until=37.0, then=Mode.STANDBY, left_at=46.0, right_at=52.0):
    engaged, steady = between(0.0, engaged_until), np.ones_like(T)
    state = np.where(engaged, Mode.FOLLOWING, then)
    return SimpleNamespace(
        trace=Trace(t=T, speed=steady, state=state, active=engaged, command=0 * T),
        lane_trace=LaneTrace(
            t=T,
            speed=steady,
            left_distance=steady,
            right_distance=steady,
            warn_left=between(left_at, left_at + 1),
            warn_right=between(right_at, right_at + 1),
        ),
    )


@pytest.mark.parametrize(
    ("change", "failed"),
    [
        ({}, []),
        ({"engaged_until": 0.0}, ["6.3.2"]),
        ({"engaged_until": 30.0}, ["6.3.2"]),
        ({"then": Mode.FAULT}, ["6.7"]),
        ({"right_at": np.inf}, ["3.3.1"]),
        ({"left_at": 52.0, "right_at": 46.0}, ["3.3.1"]),
    ],
)
def test_the_demo_fails_when_it_did_not_show_what_it_should(change, failed):
    results = drive_results(recorded(**change), Drive(JAM))
    assert [result.clause for result in results if not result.passed] == failed
