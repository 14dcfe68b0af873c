"""radar_msgs/RadarTracks: centroids in the sensor's frame, with velocities of unstated kind."""

from __future__ import annotations

from typing import Any

from lsf_control.inputs import Classification
from vehicle_bridge.incoming.config import BridgeConfig
from vehicle_bridge.incoming.objects.scan import (
    NO_ROTATION,
    Body,
    Scan,
    Velocity,
    check_count,
    short_id,
    vector,
)

# Nebula and Autoware number their classes from here, in our order, up to the pedestrian.
VENDOR_CLASSES = 32000


class RadarTracks:
    """Reads `RadarTracks`."""

    def __init__(self, config: BridgeConfig) -> None:
        self._at_face = config.radar_position == "face"
        self._velocity = {"relative": Velocity.RELATIVE, "absolute": Velocity.GROUND}.get(
            config.radar_velocity, Velocity.UNSTATED
        )

    def __call__(self, message: Any) -> Scan:
        """Read one message."""
        check_count(len(message.tracks))
        bodies = [self._body(track) for track in message.tracks]
        return Scan(message.header.stamp, message.header.frame_id, self._velocity, bodies)

    def _body(self, track: Any) -> Body:
        label = track.classification - VENDOR_CLASSES
        return Body(
            id=short_id(bytes(track.uuid.uuid)),
            centre=vector(track.position),
            orientation=NO_ROTATION,
            velocity=vector(track.velocity),
            length=0.0 if self._at_face else track.size.x,
            width=track.size.y,
            classification=label if 0 <= label <= Classification.PEDESTRIAN else 0,
        )
