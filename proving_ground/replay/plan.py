"""How one bag is replayed, offline and live alike."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from proving_ground.bags.choosing import Chooser, Named
from proving_ground.bags.reader import Bag
from proving_ground.bags.records import NANOSECONDS
from proving_ground.bags.timeline import USUAL_DELAY, pacemaker, usual_delay
from proving_ground.errors import InputError
from proving_ground.replay.next_steps import next_steps
from proving_ground.replay.selection import OWN_TYPES, Input, Selector
from proving_ground.replay.settings import Settings
from proving_ground.replay.transforms import moving_topics
from vehicle_bridge.incoming.registry import KINDS, KINDS_BY_NAME, Source, check_sources

SENSORS = ("odometry", "objects", "lanes")
CONTROLS = ("pedals", "switches", "vehicle")
STAND_IN_SWITCHES = Source("stand_in/switches", KINDS_BY_NAME["switches"])

# These give the switches no engage button.
_WITHOUT_BUTTONS = ("turn_indicators", "control_mode", "pacmod_turn", "dataspeed_turn_signal")
_STAND_IN_WORDS = {
    "pedals": "touches no pedal",
    "switches": "switches on, engages LSF whenever it is ready, and presses go",
    "vehicle": "reports a healthy vehicle in drive",
}


@dataclass(frozen=True)
class Plan:
    """The chosen topics, and what the stand-in driver supplies beside them."""

    inputs: tuple[Input, ...]
    stood_in: tuple[str, ...]  # some of CONTROLS
    clock_topic: str  # see `timeline.pacemaker`
    notes: tuple[str, ...]
    objects_timeout: float | None = None  # in place of the default, for Autoware's late objects
    lanelet_map: str = ""  # gives the lanes, in place of any topic

    def of(self, purpose: str) -> list[Input]:
        """The topics chosen for one purpose."""
        return [each for each in self.inputs if each.purpose == purpose]

    @property
    def functions(self) -> list[str]:
        """Those of lsf and ldws that the bag has the sensors for."""
        sensors = {"lsf": self.of("objects"), "ldws": self.lanelet_map or self.of("lanes")}
        return [name for name, source in sensors.items() if source]

    @property
    def needs_bridge(self) -> bool:
        """Some input has to be converted."""
        return bool(self.lanelet_map) or any(each.kind for each in self.inputs)

    @property
    def merges_switches(self) -> bool:
        """The stand-in's buttons go through the bridge, which adds the recorded indicators."""
        return "switches" in self.stood_in and bool(self.of("switches"))


def make_plan(bag: Bag, settings: Settings, named: Named) -> Plan:
    """Choose the inputs, or raise an error that says what the bag holds and what it lacks."""
    selector = Selector(bag, settings, Chooser(bag, named))
    lanelet_map = settings.bridge.lanelet_map
    if lanelet_map and named.get("lanes"):
        raise InputError("both a topic and a map are named for lanes; keep one")
    chosen = {"objects": selector.select("objects")}
    chosen["lanes"] = [] if lanelet_map else selector.select("lanes")
    chosen["odometry"] = selector.select("odometry") if lanelet_map or any(chosen.values()) else []
    if not chosen["odometry"]:
        raise InputError(_what_is_missing(bag, selector, lanelet_map))
    if settings.closed_loop and not chosen["objects"]:
        raise InputError(f"{bag.path} has no objects to follow; replay it without --closed-loop")
    # The recorded driver's pedals and buttons answered the recorded vehicle's situation.
    stand_in = settings.stand_in or settings.closed_loop
    for purpose in CONTROLS:
        found = selector.select(purpose)
        chosen[purpose] = [each for each in found if not (stand_in and _is_the_drivers(each))]
    inputs = tuple(each for group in chosen.values() for each in group)
    check_sources(Source(each.topic, each.kind) for each in inputs if each.kind)
    if sum(not each.kind or bool(each.kind.feeds) for each in chosen["odometry"]) > 1:
        raise InputError("more than one topic is named for odometry; keep one")
    stood_in = tuple(purpose for purpose in CONTROLS if not _supplies(inputs, purpose))
    clock_topic = pacemaker(bag, [each.topic for name in SENSORS for each in chosen[name]])
    notes = [
        *_choices(bag, selector, chosen),
        *_assumptions(chosen, stood_in, clock_topic, lanelet_map),
    ]
    timeout = None
    if delay := _autoware_lateness(bag, settings, chosen["objects"], clock_topic):
        timeout = settings.autoware_timeout
        notes.append(
            f"Autoware's objects come {delay:.2f} s late, so objects_timeout is {timeout:g} s, "
            f"as in its profile. With the default, {settings.lsf.objects_timeout:g} s, "
            "such lateness can be a fault."
        )
    return Plan(inputs, stood_in, clock_topic, (*notes, *selector.problems), timeout, lanelet_map)


def _autoware_lateness(
    bag: Bag, settings: Settings, objects: list[Input], clock_topic: str
) -> float:
    """Seconds by which Autoware's objects are late, if unusually and no file sets the timeout."""
    if settings.autoware_timeout in (None, settings.lsf.objects_timeout):
        return 0.0
    topics = [each.topic for each in objects if bag.topics[each.topic].type.startswith("autoware_")]
    delay = max((usual_delay(bag, topic, clock_topic) for topic in topics), default=0)
    return delay / NANOSECONDS if delay > USUAL_DELAY[1] else 0.0


def _is_the_drivers(source: Input) -> bool:
    """It gives the pedals or the buttons, rather than the indicators or the vehicle's state."""
    only_indicators = source.kind is not None and source.kind.name in _WITHOUT_BUTTONS
    return source.purpose in ("pedals", "switches") and not only_indicators


def _supplies(inputs: Sequence[Input], purpose: str) -> bool:
    return any(
        purpose in (each.kind.feeds if each.kind else (each.purpose,))
        and (purpose != "switches" or _is_the_drivers(each))
        for each in inputs
    )


def _choices(bag: Bag, selector: Selector, chosen: dict[str, list[Input]]) -> list[str]:
    lines = []
    for purpose, inputs in chosen.items():
        used = [each.topic for each in inputs]
        others = [each.topic for each in selector.candidates(purpose) if each.topic not in used]
        others = [name for name in others if name not in moving_topics(bag)]
        if used:
            line = f"{purpose}: " + ", ".join(f"{name} ({bag.topics[name].type})" for name in used)
            lines.append(f"{line}; not used: {', '.join(others)}" if others else line)
    return lines


def _assumptions(
    chosen: dict[str, list[Input]], stood_in: tuple[str, ...], clock_topic: str, lanelet_map: str
) -> list[str]:
    lines = [f"{name}: a stand-in for the driver {_STAND_IN_WORDS[name]}" for name in stood_in]
    if not chosen["objects"]:
        lines.append("The bag has no objects, so only the lane departure warning runs.")
    if lanelet_map:
        lines.append(f"lanes: from our pose in {lanelet_map}")
    elif not chosen["lanes"]:
        lines.append("The bag has no lane markings, so only low speed following runs.")
    if clock_topic:
        lines.append(
            f"The recorder's clock is not that of the stamps, so time follows {clock_topic}."
        )
    return lines


def _what_is_missing(bag: Bag, selector: Selector, lanelet_map: str) -> str:
    has_sensor = lanelet_map or selector.candidates("objects") or selector.candidates("lanes")
    needed = ("odometry",) if has_sensor else SENSORS
    missing = [purpose for purpose in needed if not selector.candidates(purpose)]
    usable = {each.topic for purpose in SENSORS for each in selector.candidates(purpose)}
    lines = [
        f"{bag.path} cannot be replayed: it takes odometry, with objects for following "
        "or lanes for the lane warning.",
        *(f"Missing {purpose}, as one of: {_types_for(purpose)}" for purpose in missing),
        *selector.problems,
        *next_steps(bag, missing, usable),
        bag.contents(),
    ]
    return "\n".join(lines)


def _types_for(purpose: str) -> str:
    names = [OWN_TYPES[purpose], *(kind.type_name for kind in KINDS if purpose in kind.feeds)]
    return ", ".join(dict.fromkeys(name.rpartition("/")[2] for name in names))
