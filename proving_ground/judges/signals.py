"""Windows, spans and derivatives of sampled signals that may be noisy, uneven or interrupted."""

from __future__ import annotations

import numpy as np

from proving_ground.judges.trace import Flags, Floats

LONGEST_STEP = 0.25  # s between two samples; a longer one is a hole in the recording
_SMOOTHING = (0.1, 1.0)  # s, least and most
_RATE_NOISE = 0.04  # m/s², one standard deviation left in an acceleration after smoothing
_MEDIAN_SECOND_DIFFERENCE = 0.6745 * 6**0.5  # of white noise, in standard deviations
_ROUNDING = 1e-6  # s


def spans(flags: Flags) -> list[tuple[int, int]]:
    """Each unbroken run of true values, as its first index and one past its last."""
    edges = np.flatnonzero(np.diff(flags.astype(int), prepend=0, append=0)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def first(flags: Flags, start: int = 0) -> int | None:
    """The index of the first true value from `start` on."""
    hits = np.flatnonzero(flags[start:])
    return start + int(hits[0]) if hits.size else None


def elapsed(t: Floats) -> Floats:
    """Recorded seconds before each sample and after the last one; holes do not count."""
    steps = np.minimum(np.diff(t, append=t[-1:]), LONGEST_STEP)
    return np.concatenate(([0.0], np.cumsum(steps)))


def longest(t: Floats, flags: Flags) -> tuple[float, str]:
    """The seconds that the longest run of true values lasts, and when it begins, in words."""
    clock = elapsed(t)
    runs = [(float(clock[end] - clock[start]), start) for start, end in spans(flags)]
    if not runs:
        return 0.0, ""
    seconds, start = max(runs)
    return seconds, f"from {t[start]:.2f} s"


def recently(t: Floats, flags: Flags, seconds: float) -> Flags:
    """True where a flag is set, and for this long after."""
    return np.asarray(t - np.maximum.accumulate(np.where(flags, t, -np.inf)) <= seconds)


def around(t: Floats, flags: Flags, seconds: float) -> Flags:
    """True where a flag is set, and for this long before and after."""
    return recently(t, flags, seconds) | recently(-t[::-1], flags[::-1], seconds)[::-1]


def beside_holes(t: Floats) -> Flags:
    """The first and the last sample of each stretch that was recorded without a break."""
    holes = np.diff(t, prepend=-np.inf, append=np.inf) > LONGEST_STEP
    return np.asarray(holes[:-1] | holes[1:])


def bridged(t: Floats, values: Floats) -> Floats:
    """The signal with straight lines in place of what is unknown."""
    known = np.isfinite(values)
    return np.interp(t, t[known], values[known]) if known.any() else np.zeros_like(t)


def integral(t: Floats, values: Floats) -> Floats:
    """The running integral from the first sample."""
    values = bridged(t, values)
    return np.concatenate(([0.0], np.cumsum((values[1:] + values[:-1]) / 2 * np.diff(t))))


def _slope(t: Floats, values: Floats, width: float) -> Floats:
    before, after = np.maximum(t - width / 2, t[0]), np.minimum(t + width / 2, t[-1])
    rise = np.interp(after, t, values) - np.interp(before, t, values)
    return np.asarray(rise / np.maximum(after - before, _ROUNDING))


def smoothed(t: Floats, values: Floats, width: float) -> Floats:
    """The mean over `width` seconds around each sample; NaN where the sample is."""
    return np.where(np.isfinite(values), _slope(t, integral(t, values), width), np.nan)


def smoothing_for(t: Floats, speed: Floats) -> float:
    """The seconds over which this speed must be averaged before it is differentiated."""
    least, most = _SMOOTHING
    values = bridged(t, speed)
    bends = np.interp(t - least, t, values) - 2 * values + np.interp(t + least, t, values)
    bends = bends[np.isfinite(speed) & (speed != 0)]  # many sensors read exactly 0 at rest
    if not bends.size:
        return least
    noise = np.median(np.abs(bends)) / _MEDIAN_SECOND_DIFFERENCE
    step = (t[-1] - t[0]) / len(t)
    return float(np.clip((2 * step * (noise / _RATE_NOISE) ** 2) ** (1 / 3), least, most))


def speed_and_acceleration(t: Floats, speed: Floats, width: float) -> tuple[Floats, Floats]:
    """Both, smoothed over `width` seconds. Each value draws on samples up to that far away."""
    calm = smoothed(t, speed, width)
    return calm, np.where(np.isfinite(calm), _slope(t, bridged(t, calm), width), np.nan)


class Windows:
    """One window of a fixed length from each sample onward."""

    def __init__(self, t: Floats, length: float) -> None:
        self._t = t
        self._length = length
        self._ends = np.minimum(np.searchsorted(t, t + length - _ROUNDING), len(t) - 1)

    def throughout(self, flags: Flags) -> Flags:
        """The window is recorded whole, and the flag is set all through it."""
        t = self._t
        bad = ~flags | (np.diff(t, prepend=t[0]) > LONGEST_STEP)
        count = np.cumsum(bad)
        whole = t + self._length <= t[-1] + _ROUNDING
        return np.asarray(whole & ~bad & (count[self._ends] == count))

    def at_end(self, values: Floats) -> Floats:
        """The value where each window ends."""
        return np.interp(self._t + self._length, self._t, bridged(self._t, values))

    def rate(self, values: Floats) -> Floats:
        """The mean rate of change over each window."""
        return (self.at_end(values) - values) / self._length

    def mean(self, values: Floats) -> Floats:
        """The mean over each window."""
        return self.rate(integral(self._t, values))

    def spread(self, values: Floats) -> Floats:
        """The standard deviation over each window."""
        return np.sqrt(np.maximum(self.mean(values**2) - self.mean(values) ** 2, 0.0))
