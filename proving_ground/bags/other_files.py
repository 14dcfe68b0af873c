"""Say what a file is that is no bag, and how to get a bag from it."""

from __future__ import annotations

import re
from pathlib import Path

_LOOKED_AT = 512  # bytes
# A pattern for the start of the file, what it is, and the next step.
_FORMATS = (
    (
        rb"\s*\(\d+\.\d+\)\s+\w+\s+[0-9A-Fa-f]+|\s*v?can\d+\s+[0-9A-Fa-f]+\s+\["
        rb"|date .*\s+base (hex|dec)|LOGG|;\$FILEVERSION|MDF {5}|UnFinMF",
        "a CAN log",
        "play it onto a virtual CAN bus (canplayer, or python-can's player), run the ROS driver "
        "of the radar or vehicle on that bus, and record its objects and speed",
    ),
    (
        rb"\xd4\xc3\xb2\xa1|\xa1\xb2\xc3\xd4|\x4d\x3c\xb2\xa1|\x0a\x0d\x0d\x0a",
        "a capture of raw network packets",
        "play it into the sensor's ROS driver, and record its objects with the vehicle's speed",
    ),
    (rb"PK\x03\x04|\x1f\x8b|BZh|\xfd7zXZ|7z\xbc\xaf|(?s:.{257})ustar", "an archive", "unpack it"),
    (
        rb"version https://git-lfs",
        "a Git LFS pointer",
        "fetch the recording itself with `git lfs pull`",
    ),
    (rb"#ROS(BAG|RECORD)", "a ROS 1 bag older than format 2.0, or cut short", "run `rosbag fix`"),
)


def why_no_bag(path: Path) -> str:
    """The end of a sentence that begins with the file's name."""
    with path.open("rb") as file:
        start = file.read(_LOOKED_AT)
    if not start:
        return "the file is empty"
    for pattern, what, step in _FORMATS:
        if re.match(pattern, start):
            return f"it is {what}. Next step: {step}."
    return (
        "the file is neither MCAP nor sqlite3 nor a ROS 1 bag. Next step: name a recording made "
        "by `ros2 bag record` or `rosbag record`, or write one with the `rosbags` library."
    )
