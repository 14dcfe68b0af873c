"""What the user has asked of a replay or an evaluation, the same for every bag."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from ldws_monitor import LdwsConfig
from lsf_control import LsfConfig
from lsf_ldws_common.frames import MountConfig
from lsf_ldws_common.package_data import data_path
from lsf_ldws_common.parameter_file import load_config
from vehicle_bridge.incoming.config import BridgeConfig


def autoware_timeout(files: Sequence[Path]) -> float:
    """The Autoware profile's `objects_timeout`, unless one of the files sets it."""
    profile = data_path("config", "profiles", "autoware.yaml")
    return load_config(LsfConfig, [profile, *files], "lsf_node").objects_timeout


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Each node's parameters as it would read them live, and the options about the bag."""

    lsf: LsfConfig = field(default_factory=LsfConfig)
    lsf_mounts: MountConfig = field(default_factory=MountConfig)
    ldws: LdwsConfig = field(default_factory=LdwsConfig)
    ldws_mounts: MountConfig = field(default_factory=MountConfig)
    bridge: BridgeConfig = field(default_factory=BridgeConfig)
    files: Sequence[Path] = ()
    msg_paths: Sequence[Path] = ()
    stand_in: bool = False  # even for a driver who was recorded
    closed_loop: bool = False
    autoware_timeout: float | None = None  # `objects_timeout` with that profile under the files

    @classmethod
    def load(
        cls,
        files: Sequence[Path],
        msg_paths: Sequence[Path] = (),
        stand_in: bool = False,
        closed_loop: bool = False,
    ) -> Settings:
        """Read parameter files; later ones win."""
        return cls(
            lsf=load_config(LsfConfig, files, "lsf_node"),
            lsf_mounts=load_config(MountConfig, files, "lsf_node"),
            ldws=load_config(LdwsConfig, files, "ldws_node"),
            ldws_mounts=load_config(MountConfig, files, "ldws_node"),
            bridge=load_config(BridgeConfig, files, "bridge_node"),
            files=files,
            msg_paths=msg_paths,
            stand_in=stand_in,
            closed_loop=closed_loop,
            autoware_timeout=autoware_timeout(files),
        )

    def with_map(self, path: Path) -> Settings:
        """The same with that `lanelet_map`, under a path that holds in any working folder."""
        absolute = str(path.expanduser().absolute())
        return replace(self, bridge=replace(self.bridge, lanelet_map=absolute))

    def with_objects_timeout(self, timeout: float | None) -> Settings:
        """The same with another `objects_timeout`, if one is given."""
        return replace(self, lsf=replace(self.lsf, objects_timeout=timeout)) if timeout else self

    @property
    def file_names(self) -> str:
        """The parameter files, for a report."""
        return ", ".join(map(str, self.files)) or "none: the default car"

    def by_node(self) -> dict[str, dict[str, object]]:
        """Every parameter of both functions, for a report."""
        return {
            "lsf_node": {**asdict(self.lsf), **asdict(self.lsf_mounts)},
            "ldws_node": {**asdict(self.ldws), **asdict(self.ldws_mounts)},
        }
