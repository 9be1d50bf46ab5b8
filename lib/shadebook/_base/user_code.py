"""A user's own function: a digest that changes with an edit, and its passage to other processes.

Both are taken from the function as it is in memory. A notebook cell has no file, and a module's
file may have changed since it was imported. What the digest misses, the store's probe runs catch.
"""

import dis
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from shadebook._base.source import PACKAGE, digest

_PLAIN = type(None), type(Ellipsis), bool, int, float, complex, str, bytes, range, slice
_DEEPEST = 200  # or a figure, say, would overflow the stack
_WRAPPERS = property, cached_property, staticmethod, classmethod, np.vectorize
_BOOKKEEPING = {"__dict__", "__weakref__", "__firstlineno__", "__slotnames__", "_abc_impl"}


class UserCode:
    """What `thing` reaches: code, the globals and helpers that it names, and objects' states."""

    def __init__(self, thing: Any) -> None:
        self.modules: set[str] = set()  # the user's own, among those reached
        self.library_files: set[Path] = set()  # ours, which have revisions of their own
        self._package = (getattr(thing, "__module__", None) or "__main__").partition(".")[0]
        self._seen: dict[int, Any] = {}
        self.digest = digest(*self._words(thing))
        self._seen.clear()

    def _words(self, thing: Any, depth: int = 0) -> Iterator[str]:
        thing = getattr(thing, "py_func", thing) if callable(thing) else thing  # under Numba's wrap
        if isinstance(thing, _PLAIN):
            yield repr(thing)
        elif id(thing) in self._seen and not isinstance(thing, tuple | frozenset | CodeType):
            yield "again"
        elif depth < _DEEPEST:
            self._seen[id(thing)] = thing  # kept alive, or its id could be given to another object
            parts = self._parts(thing)
            yield f"{type(thing).__name__} of {len(parts)}"
            for part in parts:
                yield from self._words(part, depth + 1)

    def _parts(self, thing: Any) -> list[Any]:
        if isinstance(thing, ModuleType):
            own = vars(thing).items() if self._is_users(thing.__name__) else ()
            return [_label(thing.__name__), *(pair for pair in own if pair[0][:2] != "__")]
        if isinstance(thing, FunctionType | type) and not self._is_users(thing.__module__):
            return [_label(thing.__module__), thing.__qualname__, getattr(thing, "__wrapped__", 0)]
        if isinstance(thing, FunctionType):
            names = sorted({name for code in _nested(thing.__code__) for name in code.co_names})
            return [
                thing.__code__, thing.__defaults__, thing.__kwdefaults__,
                [cell.cell_contents for cell in thing.__closure__ or ()],
                [(name, thing.__globals__[name]) for name in names if name in thing.__globals__],
                list(_imported_inside(thing.__code__)),
            ]  # fmt: skip
        if isinstance(thing, CodeType):
            return [thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames]
        if isinstance(thing, type):
            return [thing.__bases__, *(p for p in vars(thing).items() if p[0] not in _BOOKKEEPING)]
        if isinstance(thing, np.ndarray) and not thing.dtype.hasobject:
            return [thing.shape, str(thing.dtype), digest(thing.tobytes())]
        if type(thing) in (tuple, list, dict):
            return list(thing.items() if isinstance(thing, dict) else thing)
        if isinstance(thing, set | frozenset):
            return sorted(thing, key=repr)
        if isinstance(thing, _WRAPPERS):
            return [getattr(thing, name, 0) for name in ("fget", "func", "__func__", "pyfunc")]
        if self._is_users(type(thing).__module__) and type(thing).__base__ is object:
            cached = {k for k, v in vars(type(thing)).items() if isinstance(v, cached_property)}
            state = getattr(thing, "__dict__", None)
            if state is not None:  # less what a first use would add
                return [type(thing), *(pair for pair in state.items() if pair[0] not in cached)]
        try:  # any other object, as pickle would take it apart
            parts = thing.__reduce_ex__(4)
        except Exception:  # an open file, a lock
            return [type(thing)]
        if isinstance(parts, str):  # it goes by its name, as a built-in or cached function does
            return [parts, getattr(thing, "__wrapped__", 0)]
        return [list(part) if isinstance(part, Iterator) else part for part in parts]

    def _is_users(self, module: str | None) -> bool:
        module = module or "__main__"
        file = getattr(sys.modules.get(module), "__file__", None)
        if file and Path(file).is_relative_to(PACKAGE):
            self.library_files.add(Path(file))
            return False
        own = module.partition(".")[0] in {"__main__", self._package} - sys.stdlib_module_names
        if own or (file and not _is_installed(Path(file))):
            self.modules.add(module)
            return True
        return False


def pickled(thing: Any, modules: set[str]) -> bytes:
    """`thing` with the code of `modules` inside, so that no worker imports another version."""
    import cloudpickle

    loaded = [sys.modules[name] for name in modules - {"__main__"} if name in sys.modules]
    for module in loaded:
        cloudpickle.register_pickle_by_value(module)
    try:
        return cloudpickle.dumps(thing)
    finally:
        for module in loaded:
            cloudpickle.unregister_pickle_by_value(module)


def _label(module: str) -> str:
    """Without the path inside the package, which a refactoring may change."""
    package = module.partition(".")[0]
    return f"{package} {getattr(sys.modules.get(package), '__version__', '')}"


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _imported_inside(code: CodeType) -> Iterator[ModuleType]:
    for each in _nested(code):
        for name in (i.argval for i in dis.get_instructions(each) if i.opname == "IMPORT_NAME"):
            with suppress(ImportError, ValueError):  # optional, relative, or reported when run
                yield __import__(name, fromlist=each.co_names)


def _is_installed(file: Path) -> bool:
    among_packages = {"site-packages", "dist-packages"}.intersection(file.parts)
    return bool(among_packages) or file.is_relative_to(sysconfig.get_path("stdlib"))
