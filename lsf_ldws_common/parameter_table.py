"""Print docs/parameters.md from the nodes' `Config` classes."""

from __future__ import annotations

import json
from collections.abc import Mapping

from lsf_ldws_common import catalogue
from lsf_ldws_common.dimensions import UNUSED_AUTOWARE_PARAMETERS, VehicleDimensions
from lsf_ldws_common.frames import MountConfig
from lsf_ldws_common.parameters import Declaration

COMMAND = "./run exec python -m lsf_ldws_common.parameter_table > docs/parameters.md"

_INTRODUCTION = f"""\
# Parameters

Every node works without a parameter file. [Parameter files](parameter-files.md) tells how to set
these values, and which may change while a node runs. This page is generated from the code:

```sh
{COMMAND}
```
"""
_UNUSED = ", ".join(f"`{name}`" for name in UNUSED_AUTOWARE_PARAMETERS)


def page() -> str:
    """The whole page, as Markdown."""
    shared = VehicleDimensions.declarations() | MountConfig.declarations()
    own = {
        node: {
            name: declaration
            for kind in catalogue.config_classes(node)
            for name, declaration in kind.declarations().items()
        }
        for node in catalogue.NODES
    }
    users = ", ".join(f"`{node}`" for node, names in own.items() if shared.keys() & names.keys())
    parts = [
        _INTRODUCTION,
        f"## The vehicle\n\nSet these under `/**`; they are read by {users}.\n"
        "The dimensions have Autoware's names, so its vehicle file loads as it is.\n"
        f"Its {_UNUSED} are accepted and not used.\n",
        _table(shared),
    ]
    for node, declarations in own.items():
        rest = {name: one for name, one in declarations.items() if name not in shared}
        parts += [f"## `{node}`\n", _table(rest)]
    return "\n".join(parts)


def _table(declarations: Mapping[str, Declaration]) -> str:
    rows = [["name", "default", "allowed", "meaning"], ["---"] * 4]
    for name, declaration in declarations.items():
        default = f"`{json.dumps(declaration.default)}` {declaration.unit}".strip()
        clause = f"({declaration.clause})" if declaration.clause else ""
        allowed = f"{declaration.allowed} {clause}".strip()
        rows.append([f"`{name}`", default, allowed, declaration.description.replace("|", r"\|")])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


if __name__ == "__main__":
    print(page(), end="")
