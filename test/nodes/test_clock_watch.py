import pytest

from lsf_ldws_common.clock_watch import ClockWatch


def watched(times, simulated=True):
    """One cycle every 20 ms of steady time; returns the watch and whether it ever said stopped."""
    watch, ever_stopped = ClockWatch(simulated=simulated), False
    for cycle, now in enumerate(times):
        watch.observe(now, cycle * 0.02)
        ever_stopped |= bool(watch.stopped)
    return watch, ever_stopped


@pytest.mark.parametrize(
    "times",
    [
        [5 + cycle * 0.04 for cycle in range(50)],
        [5 + cycle * 0.001 for cycle in range(50)],
        [5 + cycle // 5 * 0.1 for cycle in range(50)],
    ],
    ids=["twice the speed", "slow motion", "10 Hz"],
)
def test_any_pace_of_simulated_time_is_in_order(times):
    watch, ever_stopped = watched(times)
    assert (ever_stopped, watch.recent_event) == (False, "")


def test_a_stop_is_told_from_a_clock_that_has_not_begun_and_ends_with_the_next_tick():
    assert "nothing received" in watched([0.0] * 3)[0].stopped
    assert watched([5.0] * 20)[0].stopped == "/clock: stopped"
    assert watched([5.0] * 20 + [5.01])[0].stopped == ""


def test_only_simulated_time_rewinds_and_only_for_one_cycle():
    assert watched([5.0, 1.0])[0].rewound
    assert not watched([5.0, 1.0, 1.02])[0].rewound
    watch, _ = watched([5.0, 1.02], simulated=False)
    assert (watch.rewound, watch.recent_event) == (False, "the clock stepped back 4.00 s")


def test_a_stall_is_no_stopped_clock_and_is_forgotten_after_a_while():
    watch, _ = watched([5.0])
    watch.observe(5.0, 0.4)
    assert (watch.stopped, watch.recent_event) == ("", "the loop stalled for 0.40 s")
    for cycle in range(1, 300):
        watch.observe(5.0 + cycle * 0.02, 0.4 + cycle * 0.02)
    assert watch.recent_event == ""
