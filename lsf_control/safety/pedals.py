"""Sharing the vehicle with the driver's feet and with wheel-slip control (ISO 22178 6.4.2)."""

from __future__ import annotations

from lsf_control.inputs import Vehicle

RELEASE_JERK = 2.0  # m/s³, 6.5


def yielded(demand: float, last: float, vehicle: Vehicle, rolling: bool) -> float:
    """No more braking while ABS acts (6.4.2.3), and no drive while traction control does."""
    if vehicle.abs_active and rolling:
        demand = max(demand, min(last, 0.0))
    return min(demand, 0.0) if vehicle.traction_control_active else demand


def faded(last: float, interval: float) -> float:
    """The brake is never released abruptly."""
    return last + RELEASE_JERK * interval


def is_handed_over(demand: float, drivers_braking: float) -> bool:
    """LSF may let go: it no longer brakes, or the driver brakes as hard (6.4.2.1)."""
    return -demand <= drivers_braking
