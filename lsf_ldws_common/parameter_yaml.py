"""Read ROS parameter YAML into sections and settings that remember their file and line."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import yaml

from lsf_ldws_common.parameters import Declaration, ParameterError
from lsf_ldws_common.text_file import UNREADABLE, read_text

EVERY_NODE = "/**"
_MARKER = "ros__parameters"
_MARKER_LIKENESS = 0.75
_NULL = "tag:yaml.org,2002:null"
_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?")
_THOUSANDS_OR_DECIMAL = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class Setting:
    """One `name: value`. The value stays text until its declared type is known."""

    name: str
    node: yaml.Node
    origin: str

    def value(self, declaration: Declaration) -> object:
        """The checked value, or an error that begins with the file and line."""
        try:
            return declaration.checked(self.name, self._read(type(declaration.default)))
        except ParameterError as error:
            raise ParameterError(f"{self.origin}: {error}") from None

    def _read(self, kind: type) -> object:
        if isinstance(self.node, yaml.SequenceNode):
            return [self._text(item) for item in self.node.value]
        text = self._text(self.node)
        if kind is tuple:
            return [text]
        if kind is bool:
            return _TRUTH.get(text.strip().lower(), text)
        if kind is str or not _NUMBER.fullmatch(text.strip()):
            return text
        if _THOUSANDS_OR_DECIMAL.fullmatch(text.strip()):
            raise ParameterError(f"{self.name} is {text}, which is ambiguous: use a decimal point")
        return float(text.replace(",", "."))

    def _text(self, node: yaml.Node) -> str:
        if not isinstance(node, yaml.ScalarNode):
            raise ParameterError(f"{self.name} must be a plain value or a list of them")
        if node.tag == _NULL:
            raise ParameterError(f"{self.name} has no value")
        if UNREADABLE in node.value:
            raise ParameterError(f"{self.name} has an unreadable letter: save the file as UTF-8")
        return str(node.value)


@dataclass(frozen=True)
class Section:
    """The settings for the nodes that `pattern` matches, such as `/**` or `/car/lsf_node`."""

    pattern: str
    settings: tuple[Setting, ...]
    origin: str


def read_sections(path: Path) -> list[Section]:
    """A file's sections in order. A bare list of `name: value` is for every node."""
    try:
        text = read_text(path)
    except OSError as error:
        raise ParameterError(f"cannot read parameter file {path}: {error.strerror}") from None
    try:
        root = yaml.compose(text, yaml.SafeLoader)
        return list(_Reader(path).top(root))
    except yaml.MarkedYAMLError as error:
        raise ParameterError(_syntax_message(path, error)) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise ParameterError(f"{path}, line {line}: not text, so not a parameter file") from None
    except RecursionError:
        raise ParameterError(f"{path}, line 1: nested without end") from None


def read_rule(rule: str) -> Section:
    """The section that one `-p [node:]name:=value` of a command line stands for."""
    origin = f"-p {rule}"
    target, separator, text = rule.partition(":=")
    pattern, _, name = target.rpartition(":")
    try:
        node = yaml.compose(text, yaml.SafeLoader)
    except yaml.YAMLError:
        node = None
    if not separator or node is None:
        raise ParameterError(f"{origin}: expected NAME:=VALUE")
    return Section(pattern or EVERY_NODE, (Setting(name, node, origin),), origin)


def _syntax_message(path: Path, error: yaml.MarkedYAMLError) -> str:
    line = error.problem_mark.line + 1 if error.problem_mark else 1
    begun = f" (begun on line {error.context_mark.line + 1})" if error.context_mark else ""
    return (
        f"{path}, line {line}: not valid YAML: {error.problem}{begun}. "
        "Indent with spaces, and start titles and comments with #"
    )


class _Reader:
    """Walks one file's YAML tree."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def top(self, root: yaml.Node | None) -> Iterator[Section]:
        # A failed export must not leave a truck with the default car's dimensions.
        if root is None or root.tag == _NULL:
            raise ParameterError(f"{self._path}, line 1: the file is empty, or all comments")
        if any(isinstance(value, yaml.MappingNode) for _, value, _ in self._entries(root)):
            yield from self._sections(root, "", self._origin(root))
        else:
            yield Section(EVERY_NODE, tuple(self._settings(root, "")), self._origin(root))

    def _sections(self, node: yaml.Node, pattern: str, named_at: str) -> Iterator[Section]:
        for key, value, origin in self._entries(node):
            if key == _MARKER:
                yield Section(pattern or EVERY_NODE, tuple(self._settings(value, "")), named_at)
            elif difflib.get_close_matches(key.lower(), [_MARKER], cutoff=_MARKER_LIKENESS):
                raise ParameterError(f"{origin}: unknown key {key}; did you mean {_MARKER}?")
            elif isinstance(value, yaml.MappingNode):
                inner = f"{pattern.rstrip('/')}/{key.lstrip('/')}" if pattern else key
                yield from self._sections(value, inner, origin)
            else:
                raise ParameterError(f"{origin}: {key} must be indented under NODE: {_MARKER}:")

    def _settings(self, node: yaml.Node, prefix: str) -> Iterator[Setting]:
        for key, value, origin in self._entries(node):
            if isinstance(value, yaml.MappingNode) and value.value:
                yield from self._settings(value, f"{prefix}{key}.")
            else:
                yield Setting(prefix + key, value, origin)

    def _entries(self, node: yaml.Node) -> Iterator[tuple[str, yaml.Node, str]]:
        if node.tag == _NULL:
            return
        if not isinstance(node, yaml.MappingNode):
            raise ParameterError(f"{self._origin(node)}: expected NAME: VALUE, with the space")
        first_lines: dict[str, int] = {}
        for key, value in node.value:
            origin = self._origin(key)
            if not isinstance(key, yaml.ScalarNode):
                raise ParameterError(f"{origin}: expected a name")
            if key.value in first_lines:
                raise ParameterError(
                    f"{origin}: {key.value} is already set on line {first_lines[key.value]}"
                )
            first_lines[key.value] = key.start_mark.line + 1
            yield key.value, value, origin

    def _origin(self, node: yaml.Node) -> str:
        return f"{self._path}, line {node.start_mark.line + 1}"
