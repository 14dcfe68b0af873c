"""Run scenes by the thousand, or one at a time."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

from tqdm import tqdm

from proving_ground.plots import Plot
from proving_ground.stress.findings import Finding, Kind, Severity
from proving_ground.stress.following import drive as following
from proving_ground.stress.following import generator as following_generator
from proving_ground.stress.following import judge as following_judge
from proving_ground.stress.following import pictures as following_pictures
from proving_ground.stress.following import world as following_world
from proving_ground.stress.lanes import drive as lanes
from proving_ground.stress.lanes import generator as lanes_generator
from proving_ground.stress.lanes import judge as lanes_judge
from proving_ground.stress.lanes import pictures as lanes_pictures
from proving_ground.stress.lanes import scene as lanes_scene
from proving_ground.stress.rates import Tally
from proving_ground.stress.shrink import describe, shrink
from proving_ground.workers import in_order

_BATCH = 5  # seeds in one job


@dataclass(frozen=True)
class Function:
    """How one of the two functions is searched."""

    setup: Callable[[Any], Any]  # from the parameters
    draw: Callable[[int, Any], Any]  # a scene, from a seed and the set-up
    is_possible: Callable[[Any, Any], bool]
    drive: Callable[..., Any]  # a trace, from a scene and the parameters
    judge: Callable[[Any], list[Finding]]
    pictures: Callable[[Any, Finding], list[Plot]]


FUNCTIONS = {
    "lsf": Function(
        following.setup_of,
        following_generator.draw_scene,
        following_world.is_possible,
        following.drive,
        following_judge.judge,
        following_pictures.pictures,
    ),
    "ldws": Function(
        lanes.setup_of,
        lanes_generator.draw_scene,
        lanes_scene.is_possible,
        lanes.drive,
        lanes_judge.judge,
        lanes_pictures.pictures,
    ),
}


@dataclass(frozen=True)
class Run:
    """One scene, driven and judged."""

    scene: Any
    trace: Any
    findings: list[Finding]

    def __str__(self) -> str:
        return "\n".join([*describe(self.scene), *map(str, self.findings)])

    def finding(self, kind: Kind) -> Finding | None:
        """The finding of this kind, if there is one."""
        return next((finding for finding in self.findings if finding.kind is kind), None)


@dataclass(frozen=True)
class Case:
    """A failure in its simplest scene, for the report."""

    seed: int
    finding: Finding
    scene: list[str]
    plots: list[Plot]


def run_scene(function: str, scene: Any, config: Any) -> Run:
    """Drive and judge a scene. `function` is "lsf" or "ldws", and `config` its parameters."""
    trace = FUNCTIONS[function].drive(scene, config)
    return Run(scene, trace, FUNCTIONS[function].judge(trace))


def run_seed(function: str, seed: int, config: Any) -> Run:
    """The same for the scene that a seed gives."""
    steps = FUNCTIONS[function]
    return run_scene(function, steps.draw(seed, steps.setup(config)), config)


def simplest(seed: int, kind: Kind, config: Any) -> Run:
    """The seed's scene, shrunk for as long as it shows this kind."""
    steps = FUNCTIONS[kind.function]
    setup = steps.setup(config)

    def still_fails(scene: Any) -> bool:
        possible = steps.is_possible(scene, setup)
        return possible and run_scene(kind.function, scene, config).finding(kind) is not None

    return run_scene(kind.function, shrink(steps.draw(seed, setup), still_fails), config)


def search(pool: Executor, configs: Mapping[str, Any], seeds: range) -> Tally:
    """Run each seed for each function in `configs`. The result does not depend on the pool."""
    tally = Tally()
    batches = (seeds[start : start + _BATCH] for start in range(0, len(seeds), _BATCH))
    with tqdm(total=len(seeds), unit="scene", leave=False, mininterval=0.5) as progress:
        for batch in in_order(pool, partial(_search_batch, configs), batches):
            for function, seed, findings in batch:
                tally.add(function, seed, findings)
            progress.update(len(batch) // len(configs))
    return tally


def _search_batch(configs: Mapping[str, Any], seeds: range) -> list[tuple[str, int, list[Finding]]]:
    return [
        (function, seed, run_seed(function, seed, config).findings)
        for seed in seeds
        for function, config in configs.items()
    ]


def explain(pool: Executor, configs: Mapping[str, Any], tally: Tally, most: int) -> list[Case]:
    """Shrink and draw up to `most` failures, taking each kind in turn."""
    failing: Sequence[Kind] = [kind for kind in Kind if kind.severity is not Severity.APART]
    turns = itertools.zip_longest(*(tally.listed[kind] for kind in failing))
    chosen = list(itertools.islice(filter(None, itertools.chain.from_iterable(turns)), most))
    cases = in_order(pool, partial(_case, configs), chosen)
    shrunk = tqdm(cases, "shrinking", len(chosen), leave=False, unit="scene", disable=not chosen)
    return sorted(shrunk, key=lambda case: failing.index(case.finding.kind))


def _case(configs: Mapping[str, Any], failure: tuple[int, Finding]) -> Case:
    seed, kind = failure[0], failure[1].kind
    run = simplest(seed, kind, configs[kind.function])
    finding = run.finding(kind) or failure[1]
    plots = FUNCTIONS[kind.function].pictures(run.trace, finding)
    return Case(seed, finding, describe(run.scene), plots)
