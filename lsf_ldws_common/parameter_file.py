"""Turn parameter files into `Config` objects, alike for the nodes and the offline tools."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from lsf_ldws_common import catalogue
from lsf_ldws_common.dimensions import UNUSED_AUTOWARE_PARAMETERS, VehicleDimensions
from lsf_ldws_common.parameter_yaml import Section, Setting, read_sections
from lsf_ldws_common.parameters import Config, ParameterError, unknown_parameter

SomeConfig = TypeVar("SomeConfig", bound=Config)

_ROS_PARAMETERS = ("use_sim_time", "start_type_description_service")
_ROS_PREFIX = "qos_overrides."
_SHARED = {*VehicleDimensions.declarations(), *UNUSED_AUTOWARE_PARAMETERS, *_ROS_PARAMETERS}
# High enough that another package's `lidar_node` is not taken for a slip of the pen.
_SECTION_LIKENESS = 0.85
_WILDCARDS = {"**": r"(/\w+)*", "*": r"/\w+"}


def load_config(kind: type[SomeConfig], paths: Iterable[Path | str], node: str) -> SomeConfig:
    """What the files, later ones winning, set for the node of that name in any namespace."""
    sources = [read_sections(Path(path)) for path in paths]
    return build_config(kind, NodeSettings(node, [kind]).collect(sources))


def build_config(kind: type[SomeConfig], settings: Mapping[str, Setting]) -> SomeConfig:
    """Make a `Config` from those of the settings that it declares."""
    values = {
        name: settings[name].value(declaration)
        for name, declaration in kind.declarations().items()
        if name in settings
    }
    try:
        return kind(**values)
    except ParameterError as error:
        blamed = [word for word in re.findall(r"\w+", str(error)) if word in values]
        where = f"{settings[blamed[0]].origin}: " if blamed else ""
        raise ParameterError(f"{where}{error}") from None


class NodeSettings:
    """Picks the settings meant for one node, and refuses those that reach no node at all."""

    def __init__(
        self, node: str, kinds: Iterable[type[Config]], full_name: str | None = None
    ) -> None:
        """`full_name` is that of the running node, after remapping; None when offline."""
        self._node = node
        self._full_name = full_name
        self._names = {node, _last_part(full_name or node)}
        self._own = {name for kind in kinds for name in kind.declarations()}
        self._own |= catalogue.parameter_names(node)

    def collect(self, sources: Iterable[Sequence[Section]]) -> dict[str, Setting]:
        """Later sources win; within one, a node's own section wins over a wildcard."""
        settings = {}
        for sections in sources:
            for section in sorted(self._applying(sections), key=_specificity):
                for setting in section.settings:
                    self._check_name(setting, section)
                    settings[setting.name] = setting
        return settings

    def _applying(self, sections: Sequence[Section]) -> list[Section]:
        applying = [section for section in sections if self._matches(section.pattern)]
        others = [section for section in sections if section not in applying]
        for section in others:
            self._check_not_misspelt(section)
        elsewhere = [other for other in others if _last_part(other.pattern) in {*self._names, "**"}]
        if elsewhere and not applying:
            raise ParameterError(
                f"{elsewhere[0].origin}: section {elsewhere[0].pattern} is for another "
                f"namespace, so the file sets nothing for {self._full_name}"
            )
        if self._full_name is None:
            _check_one_namespace(applying)
        return applying

    def _matches(self, pattern: str) -> bool:
        parts = pattern.strip("/").split("/")
        if self._full_name is None:
            return parts[-1] in {*self._names, *_WILDCARDS}
        # ROS would silently drop a bare `lsf_node:` once the node is namespaced or renamed.
        if pattern in self._names:
            return True
        expression = "".join(_WILDCARDS.get(part, f"/{re.escape(part)}") for part in parts)
        return re.fullmatch(expression, self._full_name) is not None

    def _check_not_misspelt(self, section: Section) -> None:
        name = _last_part(section.pattern)
        ours = [*catalogue.NODES, *self._names]
        if name in ours or name in _WILDCARDS:
            return
        nearest = difflib.get_close_matches(name.lower(), ours, n=1, cutoff=_SECTION_LIKENESS)
        names = {setting.name for setting in section.settings} - _SHARED
        if nearest or (names and names <= self._own):
            raise ParameterError(
                f"{section.origin}: section {section.pattern} matches no node; "
                f"did you mean {nearest[0] if nearest else self._node}?"
            )

    def _check_name(self, setting: Setting, section: Section) -> None:
        name = setting.name
        if name in self._own or name in _SHARED or name.startswith(_ROS_PREFIX):
            return
        known = {node: catalogue.parameter_names(node) for node in catalogue.NODES}
        owners = [node for node, names in known.items() if name in names]
        for_many = _last_part(section.pattern) in _WILDCARDS
        if owners and for_many:
            return
        if owners:
            raise ParameterError(
                f"{setting.origin}: {name} is a parameter of {owners[0]}, not of {self._node}"
            )
        candidates = self._own.union(_SHARED, *(known.values() if for_many else ()))
        raise ParameterError(f"{setting.origin}: {unknown_parameter(name, sorted(candidates))}")


def _check_one_namespace(sections: Sequence[Section]) -> None:
    """Offline there is no namespace to tell two vehicles' sections apart."""
    by_namespace = {
        namespace: section
        for section in sections
        if (namespace := section.pattern.strip("/").rpartition("/")[0]) and "*" not in namespace
    }
    if len(by_namespace) > 1:
        first, second, *_ = by_namespace.values()
        raise ParameterError(
            f"{second.origin}: sections {first.pattern} and {second.pattern} are for different "
            "namespaces; give a file with only one of them"
        )


def _specificity(section: Section) -> tuple[bool, int]:
    parts = section.pattern.strip("/").split("/")
    return parts[-1] not in _WILDCARDS, sum(part not in _WILDCARDS for part in parts)


def _last_part(name: str) -> str:
    return name.rstrip("/").rpartition("/")[2]
