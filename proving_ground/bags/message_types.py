"""Message definitions, gathered from a bag, from folders of .msg files and from ROS."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from rosbags.interfaces import MessageDefinition, MessageDefinitionFormat, Nodetype
from rosbags.typesys import (
    Stores,
    TypesysError,
    get_types_from_idl,
    get_types_from_msg,
    get_typestore,
)
from rosbags.typesys.store import Typestore

from lsf_ldws_common.package_data import data_path
from proving_ground.errors import InputError

OWN_PACKAGE = "lsf_ldws"
_IDL_SECTION = re.compile(r"^={80}\nIDL: .*\n", re.MULTILINE)
_DIRECTIVE = re.compile(r"^[ \t]*#.*$", re.MULTILINE)
_PACKAGE_NAME = re.compile(r"<name>\s*(\w+)\s*</name>")
_NUMPY_NAMES = {"bool": "bool_", "byte": "uint8", "char": "uint8", "octet": "uint8"}


class MissingDefinitionError(InputError):
    """No source has the definition of a message type."""


class MessageTypes:
    """Decodes, makes and encodes messages. A definition is looked up when first needed.

    The order is: the bag's own, `msg_paths`, our msg/, a sourced ROS, ROS's standard types.
    """

    def __init__(
        self,
        msg_paths: Sequence[Path] = (),
        recorded: Mapping[str, MessageDefinition] | None = None,
    ) -> None:
        """Each of `msg_paths` is searched at any depth, so a whole workspace will do."""
        for folder in msg_paths:
            if not folder.is_dir():
                raise InputError(f"--msg-path {folder} is not a folder")
        self.store = Typestore()
        self._msg_paths = tuple(msg_paths)
        self._recorded = recorded or {}
        self._parsed: dict[str, Any] = {}

    def require(self, type_name: str) -> None:
        """Load a type and those it is made of, or raise an error that names the missing one."""
        found: dict[str, Any] = {}
        wanted = [type_name]
        while wanted:
            name = wanted.pop()
            if name not in found and name not in self.store.fielddefs:
                found[name] = self._definition(name)
                wanted += _nested_types(found[name])
        if found:
            self.store.register(found)

    def decode(self, type_name: str, data: bytes) -> Any:
        """The message in `data`. Raises rosbags' `SerdeError` if it does not fit the type."""
        self.require(type_name)
        return self.store.deserialize_cdr(data, type_name)

    def encode(self, message: Any) -> bytes:
        """The bytes of a message that `make` or `decode` returned."""
        return bytes(self.store.serialize_cdr(message, message.__msgtype__))

    def make(self, type_name: str, fields: Mapping[str, Any]) -> Any:
        """A message from nested dictionaries. Fields left out are zero, false or empty."""
        self.require(type_name)
        described = dict(self.store.fielddefs[type_name][1])
        if unknown := sorted(fields.keys() - described.keys()):
            raise KeyError(f"{type_name} has no field {unknown[0]}")
        values = [self._value(kind, fields.get(name)) for name, kind in described.items()]
        return self.store.types[type_name](*values)

    def fields_of(self, type_name: str, source: Any) -> dict[str, Any]:
        """For `make`: those fields of the type that any object has as attributes."""
        self.require(type_name)
        fields = {}
        for name, (node, detail) in self.store.fielddefs[type_name][1]:
            value: Any = getattr(source, name, None)
            inner: Any = detail
            if value is not None and node == Nodetype.NAME:
                value = self.fields_of(inner, value)
            elif value is not None and node != Nodetype.BASE and inner[0][0] == Nodetype.NAME:
                value = [self.fields_of(inner[0][1], item) for item in value]
            fields[name] = value
        return fields

    def _value(self, description: Any, given: Any) -> Any:
        node, detail = description
        if node == Nodetype.NAME:
            is_message = given is not None and not isinstance(given, Mapping)
            return given if is_message else self.make(detail, given or {})
        if node == Nodetype.BASE:
            return given if given is not None else "" if detail[0] == "string" else 0
        element, length = detail
        length = length if node == Nodetype.ARRAY else 0
        if element[0] == Nodetype.NAME or element[1][0] == "string":
            items = [None] * length if given is None else given
            return [self._value(element, item) for item in items]
        kind = _NUMPY_NAMES.get(element[1][0], element[1][0])
        return np.zeros(length, kind) if given is None else np.array(given, kind)

    def _definition(self, name: str) -> Any:
        if name in self._recorded:
            self._parsed.update(_parse_recorded(name, self._recorded[name]))
        if name in self._parsed:
            return self._parsed[name]
        for file in self._candidate_files(name):
            if file.is_file():
                return _parse_file(name, file)
        if name in _standard_types():
            return _standard_types()[name]
        raise MissingDefinitionError(
            f"the definition of {name} is not in the bag: source a ROS workspace that has "
            f"{name.split('/')[0]}, or pass --msg-path with a folder of its .msg or .idl files"
        )

    def _candidate_files(self, name: str) -> Iterator[Path]:
        package, _, relative = name.partition("/")
        for folder in self._msg_paths:
            if file := _definition_files(folder).get(name):
                yield file
        if package == OWN_PACKAGE:
            yield data_path("msg", f"{Path(relative).name}.msg")
        for prefix in filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep)):
            for suffix in (".msg", ".idl"):
                yield Path(prefix, "share", package, relative + suffix)


@cache
def _standard_types() -> Mapping[str, Any]:
    return get_typestore(Stores.ROS2_JAZZY).fielddefs


@cache
def _definition_files(folder: Path) -> dict[str, Path]:
    """Every definition under a folder, by type name. A .msg file wins over its .idl twin."""
    files = [*sorted(folder.resolve().rglob("*.idl")), *sorted(folder.resolve().rglob("*.msg"))]
    return {f"{_package_of(file.parent)}/msg/{file.stem}": file for file in files}


@cache
def _package_of(folder: Path) -> str:
    """The package that a folder of definitions belongs to; a checkout may be named otherwise."""
    above = next((each.parent for each in (folder, *folder.parents) if each.name == "msg"), folder)
    manifest = above / "package.xml"
    named = manifest.is_file() and _PACKAGE_NAME.search(manifest.read_text(errors="replace"))
    return named.group(1) if named else above.name


def _parse_file(name: str, file: Path) -> Any:
    try:
        text = file.read_text(encoding="utf-8-sig", errors="replace")
        parsed = _parse_idl(text) if file.suffix == ".idl" else get_types_from_msg(text, name)
        return parsed[name]
    except (OSError, KeyError, TypesysError) as error:
        raise MissingDefinitionError(f"{file} is not a readable definition of {name}") from error


def _parse_recorded(name: str, definition: MessageDefinition) -> dict[str, Any]:
    """The types in a bag's definition; none if it is unreadable, so that other sources count."""
    try:
        if definition.format == MessageDefinitionFormat.MSG:
            return dict(get_types_from_msg(definition.data, name))
        sections = filter(str.strip, _IDL_SECTION.split(definition.data))
        return {key: value for text in sections for key, value in _parse_idl(text).items()}
    except TypesysError:
        return {}


def _parse_idl(text: str) -> dict[str, Any]:
    """`rosbags` has no preprocessor, and the types that a file includes are looked up by name."""
    return dict(get_types_from_idl(_DIRECTIVE.sub("", text)))


def _nested_types(definition: Any) -> Iterator[str]:
    for _, (node, detail) in definition[1]:
        if node in (Nodetype.ARRAY, Nodetype.SEQUENCE):
            node, detail = detail[0]
        if node == Nodetype.NAME:
            yield detail
