"""Behind recorded leaders, on real radar, and in speed waves. benchmarks/ has the full figures."""

import numpy as np
import pytest
from drives import assert_keeps_the_rules

from lsf_control import Detection, LowSpeedFollower
from proving_ground.smoothness import RecordedPair, rms_jerk, wave_amplitudes


def test_rms_jerk_of_a_slow_sine_is_its_second_derivative():
    t = np.arange(0, 600, 0.1)
    assert rms_jerk(np.sin(0.2 * t)) == pytest.approx(0.2**2 / np.sqrt(2), rel=0.02)


@pytest.mark.parametrize("name", ["ngsim_human_17", "openacc_acc_11", "openacc_acc_22"])
def test_is_smoother_than_the_car_that_really_followed(data, name):
    pair = RecordedPair.read(data / "following" / f"{name}.csv")
    run = pair.follow()
    assert_keeps_the_rules(run)
    assert run.engaged.all()
    assert pair.ratios_of(run)[0] < 0.7


@pytest.mark.parametrize("period", [8.0, 15.0, 30.0])
def test_speed_waves_shrink_from_car_to_car(period):
    first, second = wave_amplitudes(period, cars=2)
    assert second < first < 1.0


def watch(folder, own_speed=None):
    """The time and the target of each scan of a recorded radar."""
    radar = np.genfromtxt(folder / "radar.csv", delimiter=",", names=True)
    stamps = np.unique(radar["t"])
    if own_speed is None:
        ego = np.genfromtxt(folder / "ego.csv", delimiter=",", names=True).tolist()
    else:
        ego = [(stamp, own_speed(stamp), 0.0) for stamp in np.arange(0, stamps[-1], 0.02)]
    follower, seen = LowSpeedFollower(), []
    for stamp in stamps:
        while ego and ego[0][0] <= stamp:
            follower.update_ego(*ego.pop(0))
            follower.step(stamp)
        rows = radar[radar["t"] == stamp].tolist()
        follower.update_objects(stamp, [Detection(int(row[1]), *row[2:]) for row in rows])
        seen.append((stamp, follower.step(stamp).target))
    return seen


def test_real_highway_radar_gives_the_leader_and_then_the_car_it_uncovers(data):
    seen = [(t, target) for t, target in watch(data / "radar" / "comma2k19") if t > 0.3]
    targets = [target for _, target in seen if target]
    assert len(targets) > 0.98 * len(seen)
    assert np.count_nonzero(np.diff([target.id for target in targets])) == 1
    assert min(target.speed for target in targets) > 5.0  # nothing at the roadside


@pytest.mark.parametrize(
    ("name", "own_speed", "start", "final_range"),
    [
        # These logs lack our own speed; the first closes on a parked car, which gives it away.
        (
            "opencaret_approach_car",
            lambda t: np.interp(t, [0, 5.5, 10, 13], [0, 1.5, 1.3, 0]),
            0.3,
            2.2,
        ),
        ("opencaret_following_car", lambda t: 10.0, 22.5, 8.6),
    ],
)
def test_real_radar_with_several_tracks_on_one_car_gives_one_target(
    data, name, own_speed, start, final_range
):
    targets = [target for t, target in watch(data / "radar" / name, own_speed) if t > start]
    assert len({target.id for target in targets}) == 1
    assert targets[-1].clearance == pytest.approx(final_range, abs=0.6)
