"""The values of the following law that are fitted, not derived."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """`python -m benchmarks.fit_following` refits them."""

    gap_at_rest: float = 0.8  # 1/s: gain on the gap, times the time gap; fades with speed
    gap_cruising: float = 0.034  # 1/s: the part that stays
    speed_at_rest: float = 1.0  # the gain on the relative speed, times the time gap
    speed_cruising: float = 0.45
    cruising: float = 11.0  # m/s
    short_share: float = 0.3  # of the gap gain, while the gap is only a little short
    opening_share: float = 0.42  # of the speed gain, while the leader pulls away from cruising
    catch_up: float = 20.0  # m; a longer gap is closed no faster than this one
    anticipation: float = 0.2  # share of the planned braking that the linear law adds
    gentle: float = 0.9  # m/s², the most acceleration while we keep up
    left_behind: float = 8.55  # m of excess gap, from which that rises
    left_behind_preview: float = 2.57  # s
    left_behind_scale: float = 5.0  # m for each m/s² of that rise
    slack: float = 5.0  # m/s² that the stop allows when no braking is planned
    commitment: float = 2.7  # m/s² of planned braking from which the stop rules alone
    commitment_rate: float = 1.36  # 1/s: at low speed, that is this much for each m/s
    buffer: float = 1.27  # s of headway, under which it is less in proportion
    walking: float = 3.3  # m/s of the leader, under which our braking is the tail of a stop
    expected_braking: float = 1.0  # m/s² with which it is then taken to stop
    driving_on: float = 0.74  # m/s² that the linear law must ask for to end the tail
    driving_on_lead: float = 0.6  # weight of the leader's acceleration in that


TUNING = Tuning()
