"""Keeps the newest messages, knows when they have grown old, and hands out what to show."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from driver_display.views import View, following_view, lane_view, relay_view

LSF_STATUS = "lsf/status"
LDWS_STATUS = "ldws/status"
LDWS_WARNING = "ldws/warning"

STALE_AFTER = 0.5  # s
RELAY_STALE_AFTER = 2.5  # s; it reports once a second
SHORTEST_ALERT = 1.0  # s; an alert of a single cycle is stretched to this
LONGEST_WAIT = 0.05  # s that a request waits for news


@dataclass
class _Latest:
    message: Any = None
    arrived: float = -math.inf


@dataclass
class _Alert:
    raised: bool = False
    shown_until: float = -math.inf

    def shown(self, now: float) -> bool:
        return self.raised or now < self.shown_until


def _current(reports: dict[str, _Latest], now: float) -> str:
    fresh = (each.message for each in reports.values() if now - each.arrived < RELAY_STALE_AFTER)
    return next(filter(None, fresh), "")


class Dashboard:
    """Fed by the node's thread and read by the server's.

    Age is counted from arrival on a steady clock, so a stopped /clock cannot keep a state alive.
    """

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._news = threading.Condition()
        self._revision = 0
        self._latest = {topic: _Latest() for topic in (LSF_STATUS, LDWS_STATUS, LDWS_WARNING)}
        self._alerts = {name: _Alert() for name in ("take_over_request", "left", "right")}
        self._link_faults: dict[str, _Latest] = {}
        self._link_notes: dict[str, _Latest] = {}

    def receive(self, topic: str, message: Any) -> None:
        """Take a message of one of the three topics."""
        with self._news:
            now = self._clock()
            self._latest[topic] = _Latest(message, now)
            for name, alert in self._alerts.items():
                raised = getattr(message, name, alert.raised)
                if raised and not alert.raised:
                    alert.shown_until = now + SHORTEST_ALERT
                    self._revision += 1
                    self._news.notify_all()
                alert.raised = raised

    def receive_relay_fault(self, words: str, sender: str = "") -> None:
        """Take the report of the relay or an actuator node; empty while it has no fault."""
        with self._news:
            self._link_faults[sender] = _Latest(words, self._clock())

    def receive_note(self, words: str, sender: str) -> None:
        """Take its word that another command than LSF's is in force; empty while none is."""
        with self._news:
            self._link_notes[sender] = _Latest(words, self._clock())

    def state(self, seen: str = "") -> dict[str, Any]:
        """Both cards. If `seen` is the present revision, first wait a moment for a new alert."""
        with self._news:
            asked = self._clock()
            self._news.wait_for(lambda: seen != str(self._revision), LONGEST_WAIT)
            now = self._clock()
            return {
                "revision": self._revision,
                "waited": now - asked,
                "following": self._following(now),
                "lane": self._lane(now),
            }

    def _following(self, now: float) -> View:
        # The link brakes on although LSF is silent, or has restarted and looks well.
        if fault := _current(self._link_faults, now):
            return {**relay_view(fault), "topic": LSF_STATUS, "valid_for": STALE_AFTER}
        take_over = self._alerts["take_over_request"].shown(now)
        status, note = self._latest[LSF_STATUS].message, _current(self._link_notes, now)
        return self._while_fresh(now, [LSF_STATUS], lambda: following_view(status, take_over, note))

    def _lane(self, now: float) -> View:
        warned = [side for side in ("left", "right") if self._alerts[side].shown(now)]
        status, warning = (self._latest[topic].message for topic in (LDWS_STATUS, LDWS_WARNING))
        # A warning is worth showing even while the status is missing.
        topics = [LDWS_WARNING] if warned else [LDWS_STATUS, LDWS_WARNING]
        return self._while_fresh(now, topics, lambda: lane_view(status, warning, warned))

    def _while_fresh(self, now: float, topics: list[str], view: Callable[[], View]) -> View:
        """The view, with how long the page may show it without hearing from us again."""
        oldest = min(topics, key=lambda topic: self._latest[topic].arrived)
        valid_for = self._latest[oldest].arrived + STALE_AFTER - now
        return {
            **(view() if valid_for > 0 else {}),
            "topic": oldest,
            "valid_for": max(valid_for, 0),
        }
