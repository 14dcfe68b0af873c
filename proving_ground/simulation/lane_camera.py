"""A lane camera with correlated noise, outliers, lost frames and delay."""

from __future__ import annotations

import math
import random
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ldws_monitor import Marking, Mount

TIME_TOLERANCE = 1e-9  # s


class LaneView(NamedTuple):
    """The markings at the front axle, left positive; None where there is no paint."""

    left: float | None
    right: float | None
    slope: float = 0.0
    curvature: float = 0.0


class Frame(NamedTuple):
    """The arguments of `update_lanes`."""

    stamp: float
    left: Marking | None
    right: Marking | None


@dataclass(frozen=True, kw_only=True)
class CameraModel:
    """The defaults are the reference camera."""

    rate: float = 30.0  # Hz
    delay: float = 0.0  # s from a frame's stamp to its arrival
    noise: float = 0.03  # m, one standard deviation
    correlation: float = 0.73  # of the noise, from one frame to the next
    shared_noise: bool = False  # both markings have the same error
    outlier: float = 0.2  # m
    outlier_share: float = 0.003  # of frames
    lost_share: float = 0.1  # of frames
    longest_loss: int = 5  # frames in a row
    lost_as: Literal["nothing", "none", "zero_confidence"] = "nothing"
    mount: Mount | None = None  # None: at the front axle
    has_heading: bool = False


PERFECT_CAMERA = CameraModel(noise=0.0, outlier_share=0.0, lost_share=0.0)


class Camera:
    """Takes frames at its own rate, and hands each over once its delay has passed."""

    def __init__(self, model: CameraModel, wheel_base: float, seed: int) -> None:
        self._model = model
        self._mount = model.mount or Mount(x=wheel_base)
        self._ahead = self._mount.x - wheel_base
        self._chance = random.Random(f"camera {seed}")
        self._errors = [self._chance.gauss(0.0, model.noise) for _ in range(2)]
        self._taken = 0
        self._to_lose = 0
        self._under_way: deque[Frame] = deque()

    def frames(self, now: float, view: Callable[[float], LaneView]) -> list[Frame]:
        """The frames that have arrived since the last call."""
        while (stamp := self._taken / self._model.rate) <= now + TIME_TOLERANCE:
            self._taken += 1
            if frame := self._take(stamp, view):
                self._under_way.append(frame)
        arrived = []
        due = now - self._model.delay + TIME_TOLERANCE
        while self._under_way and self._under_way[0].stamp <= due:
            arrived.append(self._under_way.popleft())
        return arrived

    def _take(self, stamp: float, view: Callable[[float], LaneView]) -> Frame | None:
        left_error, right_error = self._next_errors()
        if self._is_lost():
            unseen = Marking(0.0, 0.0) if self._model.lost_as == "zero_confidence" else None
            return None if self._model.lost_as == "nothing" else Frame(stamp, unseen, unseen)
        seen = view(stamp)
        return Frame(
            stamp,
            self._marking(seen.left, left_error, seen),
            self._marking(seen.right, right_error, seen),
        )

    def _next_errors(self) -> tuple[float, float]:
        model, chance = self._model, self._chance
        fresh = model.noise * math.sqrt(1 - model.correlation**2)
        self._errors = [model.correlation * old + chance.gauss(0.0, fresh) for old in self._errors]
        errors = list(self._errors)
        if chance.random() < model.outlier_share:
            errors[chance.randrange(2)] += chance.choice((-model.outlier, model.outlier))
        return errors[0], errors[0 if model.shared_noise else 1]

    def _is_lost(self) -> bool:
        if self._to_lose:
            self._to_lose -= 1
            return True
        model = self._model
        mean_run = (1 + model.longest_loss) / 2
        if self._chance.random() < model.lost_share / (1 - model.lost_share) / mean_run:
            self._to_lose = self._chance.randint(1, model.longest_loss)
        return False

    def _marking(self, at_axle: float | None, error: float, seen: LaneView) -> Marking | None:
        if at_axle is None:
            return None
        mount = self._mount
        # A turned camera's lateral axis meets the marking ahead of or behind the camera.
        ahead = self._ahead - math.tan(mount.yaw) * (at_axle - mount.y)
        lateral = at_axle + seen.slope * ahead + seen.curvature * ahead**2 / 2
        offset = (lateral - mount.y) / math.cos(mount.yaw) + error
        if not self._model.has_heading:
            return Marking(offset)
        heading = math.atan(seen.slope + seen.curvature * ahead) - mount.yaw
        return Marking(offset, has_heading=True, heading=heading, curvature=seen.curvature)
