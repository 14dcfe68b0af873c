"""From one sensor's scans to our object lists: placed, tracked and made relative to us."""

from __future__ import annotations

import contextlib
import math

from lsf_control.inputs import Classification
from lsf_ldws_common.frames import Mount
from lsf_ldws_common.messages import seconds
from vehicle_bridge.incoming.config import BridgeConfig
from vehicle_bridge.incoming.ego_history import EgoHistory
from vehicle_bridge.incoming.locator import Locator
from vehicle_bridge.incoming.objects.faces import Face, nearest_face
from vehicle_bridge.incoming.objects.overhead import Overhead, is_still
from vehicle_bridge.incoming.objects.scan import Scan, Velocity
from vehicle_bridge.incoming.objects.tracker import Tracker
from vehicle_bridge.incoming.objects.velocity_evidence import VelocityEvidence
from vehicle_bridge.incoming.plain import ConversionError, Header, ObjectList, TrackedObject

# A simulator lists every object on its map.
MAX_MAP_RANGE = 300.0  # m


class ObjectPipeline:
    """Turns the scans of one topic into `ObjectList`s in `base_link`."""

    def __init__(self, config: BridgeConfig, locator: Locator, history: EgoHistory) -> None:
        self._config = config
        self._locator = locator
        self._history = history
        self._tracker = Tracker(config.detection_noise)
        self._evidence = VelocityEvidence()
        self._overhead = Overhead(config.vehicle_height)
        self.note = ""

    def convert(self, scan: Scan) -> ObjectList:
        """Convert one scan, or raise an error that says what is missing."""
        if not scan.bodies and not scan.frame:
            return ObjectList(Header(scan.stamp), [])
        time = seconds(scan.stamp)
        frame = self._locator.locate(scan.frame, time)
        in_world = self._locator.is_fixed(scan.frame)
        faces = self._faces(scan, frame, in_world)
        over_ground = self._over_ground(scan.velocity, in_world, time, faces)
        if over_ground and faces:
            speed = self._history.at(time).speed
            for face in faces:
                if face.velocity:
                    face.velocity = (face.velocity[0] - speed, face.velocity[1])
        if untracked := [face for face in faces if face.id is None]:
            self._track(time, untracked)
        # Without our own speed nothing is known to stand still, so nothing passes.
        with contextlib.suppress(ConversionError):
            for face in self._overhead.clear_above(faces):
                if is_still(face, self._history.at(time).speed):
                    face.classification = Classification.UNDER_DRIVABLE
        objects = [
            TrackedObject(
                face.id,
                face.x,
                face.y,
                *face.velocity,
                face.width,
                face.length,
                face.classification,
            )
            for face in faces
            if face.id is not None and face.velocity
        ]
        return ObjectList(Header(scan.stamp), objects)

    def _faces(self, scan: Scan, frame: Mount, in_world: bool) -> list[Face]:
        """Leave out ourselves, and what a map lists out of reach. NaN stays, to be reported."""
        bumper, faces = self._config.front_bumper, []
        for body in scan.bodies:
            if 0 < body.score < self._config.min_detection_score:
                continue
            face = nearest_face(body, frame, scan.velocity)
            behind = face.x + face.length < 0
            if in_world and (behind or MAX_MAP_RANGE < math.hypot(face.x, face.y) < math.inf):
                continue
            if face.x < bumper and not behind and abs(face.y) < self._config.width / 2:
                if face.x + face.length / 2 < bumper:
                    continue
                # A box drawn too long can reach into us; it is still there.
                face.x = bumper
            faces.append(face)
        return faces

    def _over_ground(self, kind: Velocity, in_world: bool, time: float, faces: list[Face]) -> bool:
        if kind is not Velocity.UNSTATED:
            return kind is not Velocity.RELATIVE
        if in_world:
            return True
        # Without odometry nothing is learnt, and relative velocities need none.
        with contextlib.suppress(ConversionError):
            self._evidence.update(self._history.at(time), [f for f in faces if f.id is not None])
        meaning = "absolute" if self._evidence.over_ground else "relative"
        basis = "as the ranges show" if self._evidence.settled else "assumed until we have driven"
        self.note = f"velocities are {meaning}, {basis}"
        return self._evidence.over_ground

    def _track(self, time: float, faces: list[Face]) -> None:
        ego = self._history.at(time)
        for face, velocity in zip(faces, self._tracker.update(ego, faces), strict=True):
            if face.velocity is None and velocity is not None:
                face.velocity = (velocity.real - ego.speed, velocity.imag)
