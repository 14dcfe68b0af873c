"""The parameters of the display node."""

from __future__ import annotations

from dataclasses import dataclass

from lsf_ldws_common.parameters import Config, parameter


@dataclass(frozen=True, kw_only=True)
class DisplayConfig(Config):
    """Where the page is served."""

    host: str = parameter(
        "127.0.0.1", "Address to listen on. Anyone who can reach it can read the page."
    )
    port: int = parameter(8765, "Port to listen on; 0 takes any free one.", within=(0, 65535))
