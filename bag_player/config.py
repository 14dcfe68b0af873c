"""The parameters of the bag player and of the stand-in driver, which replay.launch.py sets."""

from __future__ import annotations

from dataclasses import dataclass

from lsf_ldws_common.parameters import Config, parameter


@dataclass(frozen=True, kw_only=True)
class PlayerConfig(Config):
    """What is played, and how."""

    bag: str = parameter("", "The recording.")
    topics: tuple[str, ...] = parameter((), "The recorded topics to play.")
    latched: tuple[str, ...] = parameter((), "Those whose last message stays in force.")
    clock_topic: str = parameter("", "The topic whose stamps are the clock, if not the recorder's.")
    paced_by: tuple[str, ...] = parameter((), "Our topics whose senders must keep up with /clock.")
    bridged_scans: str = parameter("", "The recorded topic that the bridge turns into objects.")
    delay: float = parameter(0.0, "Wait once all nodes are heard.", unit="s", within=(0.0, 60.0))
    rate: float = parameter(1.0, "Speed, in times real time.", within=(0.1, 10.0))
    loop: bool = parameter(False, "Start again at the end.")
    start_offset: float = parameter(0.0, "Time to skip at the start.", unit="s", within=(0.0, 1e6))


@dataclass(frozen=True, kw_only=True)
class StandInConfig(Config):
    """What the stand-in publishes."""

    supplies: tuple[str, ...] = parameter(
        ("pedals", "switches", "vehicle"), "The inputs that the recording lacks."
    )
    waits_for: tuple[str, ...] = parameter((), "Nodes that it must discover before it publishes.")
