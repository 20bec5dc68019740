"""Keeps released import paths working, from the table in moved_names.toml."""

import sys
import tomllib
from collections import defaultdict
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

_TABLE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
MODULES: dict[str, str] = _TABLE["modules"]
NAMES: dict[str, dict[str, str]] = defaultdict(dict)
"""For each module, where the names that it has lost are now."""
for _old, _new in _TABLE["names"].items():
    _module, _name = _old.split(":")
    NAMES[_module][_name] = _new


class _AliasLoader(Loader):
    """The old path gets the very same module, so that patching one patches the other."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MODULES[module.__name__])


class _ForwardingLoader(SourceFileLoader):
    """Gives a module a `__getattr__` (PEP 562) for the names that it has lost."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        moved, folders = NAMES[module.__name__], vars(module).get("__path__")

        def forward(name: str) -> Any:
            is_submodule = folders and PathFinder.find_spec(name, folders)
            target = moved.get(name) or moved.get("*")
            if not target or is_submodule or name.startswith("__"):
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            new_module, _, new_name = target.partition(":")
            return getattr(import_module(new_module), new_name or name)

        module.__dict__["__getattr__"] = forward


class _Finder(MetaPathFinder):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if fullname in MODULES:
            return ModuleSpec(fullname, _AliasLoader())
        if fullname in NAMES and (spec := PathFinder.find_spec(fullname, path)) and spec.origin:
            spec.loader = _ForwardingLoader(fullname, spec.origin)
            return spec
        return None


def install() -> None:
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())
