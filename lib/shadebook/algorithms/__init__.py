"""The algorithms. Each is the `METHOD` of a file named after it, here or in `rivals`."""

import re
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from shadebook.algorithms._method import Method
from shadebook.algorithms._own import OwnMethod


def methods() -> list[str]:
    """The names that `minimize` accepts: the papers' algorithms and ours, then their rivals."""
    return [module.rpartition(".")[2].replace("_", "-") for module in _modules().values()]


def find_method(name: str | Callable[..., Any]) -> Method:
    """The method of that name, without regard to case, hyphens or underscores; or a user's own."""
    if callable(name):
        return OwnMethod.of(name)
    plain = _plain(name) if isinstance(name, str) else ""
    if module := _modules().get(plain):
        return import_module(module).METHOD
    files = (import_module(f"{__name__}.{file}") for file in ("_controls", "_outsiders"))
    others = {_plain(method.name): method for file in files for method in file.METHODS}
    if plain not in others:
        raise ValueError(
            f"unknown method {name!r}; the methods are {', '.join(methods())}, and the league's "
            f"yardsticks are {', '.join(method.name for method in others.values())}"
        )
    return others[plain]


def _plain(name: str) -> str:
    return re.sub("[-_]", "", name.lower())


@cache
def _modules() -> dict[str, str]:
    return {
        _plain(module.name): f"{package}.{module.name}"
        for package in (__name__, f"{__name__}.rivals")
        for module in iter_modules(import_module(package).__path__)
        if not module.ispkg and not module.name.startswith("_")
    }
