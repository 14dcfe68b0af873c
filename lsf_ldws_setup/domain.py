"""A DDS domain on localhost that nothing else uses, so that a simulation reaches no vehicle."""

from __future__ import annotations

import contextlib
import os
import random
import socket
from collections.abc import Iterator

from lsf_ldws_common.errors import SetupError

# Their ports lie outside the range that Linux hands out to other programs.
_DOMAINS = (*range(80, 101), *range(215, 232))
_LOOPBACK = "127.0.0.1"

# Each of these can send discovery beyond this machine, whatever the discovery range says.
_WAYS_OUT = (
    "ROS_STATIC_PEERS",
    "ROS_DISCOVERY_SERVER",
    "ROS_SUPER_CLIENT",
    "ROS_LOCALHOST_ONLY",
    "RMW_IMPLEMENTATION",
    "FASTRTPS_DEFAULT_PROFILES_FILE",
    "FASTDDS_DEFAULT_PROFILES_FILE",
    "FASTDDS_ENVIRONMENT_FILE",
    "FASTDDS_BUILTIN_TRANSPORTS",
    "ROS2_EASY_MODE",
    "CYCLONEDDS_URI",
)


def confined_variables(domain: int) -> dict[str, str]:
    """This process's environment, changed to keep DDS on localhost in that domain."""
    variables = {name: value for name, value in os.environ.items() if name not in _WAYS_OUT}
    variables["ROS_DOMAIN_ID"] = str(domain)
    variables["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    variables["SKIP_DEFAULT_XML_FILE"] = "1"  # Fast DDS reads a profile from the working folder
    if variables.get("ROS_DISTRO") == "humble":  # later ones warn that this is deprecated
        variables["ROS_LOCALHOST_ONLY"] = "1"
    return variables


@contextlib.contextmanager
def private_domain() -> Iterator[int]:
    """Reserve a domain that is not the caller's and has no participant on this machine."""
    # In random order, so that a domain just left is seldom the next one taken.
    for domain in random.SystemRandom().sample(_DOMAINS, len(_DOMAINS)):
        if str(domain) == os.environ.get("ROS_DOMAIN_ID", "").strip():
            continue
        # The port mapping of DDS-RTPS 9.6.1.1, which leaves the offsets 2 to 9 unused.
        base = 7400 + 250 * domain
        with socket.socket(type=socket.SOCK_DGRAM) as reservation:
            if _binds(reservation, base + 9) and all(map(_is_free, range(base + 10, base + 50))):
                yield domain
                return
    raise SetupError("every DDS domain that is kept for simulations is in use on this machine")


def _is_free(port: int) -> bool:
    with socket.socket(type=socket.SOCK_DGRAM) as trial:
        return _binds(trial, port)


def _binds(unbound: socket.socket, port: int) -> bool:
    try:
        unbound.bind((_LOOPBACK, port))
    except OSError:
        return False
    return True
