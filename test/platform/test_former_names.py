"""Modules that have moved still import under the names they were released with."""

import importlib

import pytest


@pytest.mark.parametrize(
    ("former", "present"),
    [
        ("proving_ground.doctor.survey", "vehicle_doctor.survey"),
        ("proving_ground.environment.checkout", "lsf_ldws_setup.checkout"),
        ("proving_ground.environment.wheels", "lsf_ldws_setup.wheels"),
        ("proving_ground.player.live_replay", "bag_player.live_replay"),
    ],
)
def test_a_former_name_gives_the_same_module(former, present):
    assert importlib.import_module(former) is importlib.import_module(present)
