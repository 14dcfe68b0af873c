"""Keep the import names of released packages that now live elsewhere."""

from __future__ import annotations

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "proving_ground.doctor": "vehicle_doctor",
    "proving_ground.environment": "lsf_ldws_setup",
    "proving_ground.player": "bag_player",
}


class FormerNames:
    """An import hook that gives the same module object under its former name."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        """Claim a moved package and the modules in it."""
        for former, present in MOVED.items():
            if name == former or name.startswith(f"{former}."):
                moved_to = present + name.removeprefix(former)
                return ModuleSpec(name, self, origin=moved_to)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        """Leave it to Python: the module made here is replaced."""

    def exec_module(self, module: ModuleType) -> None:
        """Put the moved module in this one's place."""
        assert module.__spec__ and module.__spec__.origin
        sys.modules[module.__name__] = importlib.import_module(module.__spec__.origin)
