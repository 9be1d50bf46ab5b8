"""A user's own function: a digest that changes with any edit, and its passage to other processes.

Both are taken from the function as it is in memory. A notebook cell has no file, and a module's
file may have changed since it was imported.
"""

import dis
import pickle
import sys
import sysconfig
from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from shadebook._source import PACKAGE, code_digest, digest

_PLAIN = type(None), type(Ellipsis), bool, int, float, complex, str, bytes, range, slice
_BOOKKEEPING = {"__dict__", "__weakref__", "__firstlineno__", "__slotnames__", "_abc_impl"}


class UserCode:
    """Everything that `function` can reach: its code, and the globals and helpers that it names."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.modules: set[str] = set()  # the user's own, among those reached
        self._package = (getattr(function, "__module__", None) or "__main__").partition(".")[0]
        self._library_files: set[Path] = set()
        self._seen: dict[tuple[int, frozenset[str]], Any] = {}
        words = list(self._words(function))
        self.digest = digest(*words, code_digest(self._library_files))
        self._seen.clear()

    def _words(self, thing: Any, names: frozenset[str] = frozenset()) -> Iterator[str | bytes]:
        """`names` are those that the referring code uses, and so may look up in a module."""
        thing = getattr(thing, "py_func", thing) if callable(thing) else thing  # under Numba's wrap
        if isinstance(thing, _PLAIN):
            yield repr(thing)
            return
        yield type(thing).__name__
        if isinstance(thing, tuple | list):
            yield str(len(thing))
        key = id(thing), names if isinstance(thing, ModuleType) else frozenset()
        if key in self._seen and not isinstance(thing, tuple | frozenset | CodeType):
            yield getattr(thing, "__name__", "again")
            return
        self._seen[key] = thing  # kept alive, or its id could be given to another object
        for part in self._parts(thing, names):
            yield from self._words(part, _names(thing.__code__) if _is_function(thing) else names)

    def _parts(self, thing: Any, names: frozenset[str]) -> list[Any]:
        if isinstance(thing, ModuleType):
            if self._is_users(thing.__name__):
                return [(name, vars(thing)[name]) for name in sorted(names & vars(thing).keys())]
            return [self._label(thing.__name__)]
        if isinstance(thing, FunctionType | type) and not self._is_users(thing.__module__):
            wrapped = getattr(thing, "__wrapped__", None)
            return [self._label(thing.__module__), thing.__qualname__, wrapped]
        if isinstance(thing, FunctionType):
            used = sorted(_names(thing.__code__) & thing.__globals__.keys())
            return [
                thing.__code__, thing.__defaults__, thing.__kwdefaults__,
                [cell.cell_contents for cell in thing.__closure__ or ()],
                [(name, thing.__globals__[name]) for name in used],
                list(_imported_inside(thing.__code__)),
            ]  # fmt: skip
        if isinstance(thing, CodeType):
            return [thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames]
        if isinstance(thing, type):
            return [
                thing.__bases__,
                {k: v for k, v in vars(thing).items() if k not in _BOOKKEEPING},
            ]
        if isinstance(thing, partial):
            return [thing.func, thing.args, thing.keywords]
        if isinstance(thing, MethodType):
            return [thing.__func__, thing.__self__]
        if isinstance(thing, property):
            return [thing.fget, thing.fset]
        if isinstance(thing, np.ndarray) and not thing.dtype.hasobject:
            return [thing.shape, str(thing.dtype), np.asarray(thing).tobytes()]
        if isinstance(thing, Mapping):
            return list(thing.items())
        if isinstance(thing, set | frozenset):
            return sorted(thing, key=repr)
        if isinstance(thing, tuple | list):
            return list(thing)
        if hasattr(thing, "__wrapped__"):  # a static method, or a cached function
            return [thing.__wrapped__]
        if self._is_users(type(thing).__module__) and hasattr(thing, "__dict__"):
            return [type(thing), vars(thing)]
        try:
            return [type(thing), pickle.dumps(thing, protocol=5)]
        except (pickle.PicklingError, TypeError, AttributeError):  # an open file, a lock
            return [type(thing)]

    def _is_users(self, module: str | None) -> bool:
        module = module or "__main__"
        file = getattr(sys.modules.get(module), "__file__", None)
        if file and Path(file).is_relative_to(PACKAGE):
            self._library_files.add(Path(file))
            return False
        own = module.partition(".")[0] in {"__main__", self._package} - sys.stdlib_module_names
        if own or (file and not _is_installed(Path(file))):
            self.modules.add(module)
            return True
        return False

    @staticmethod
    def _label(module: str) -> str:
        package = sys.modules.get(module.partition(".")[0])
        return f"{module} {getattr(package, '__version__', '')}"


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


def _is_function(thing: Any) -> bool:
    return isinstance(thing, FunctionType)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


@cache
def _names(code: CodeType) -> frozenset[str]:
    return frozenset(name for each in _nested(code) for name in each.co_names)


def _imported_inside(code: CodeType) -> Iterator[ModuleType]:
    for each in _nested(code):
        for instruction in dis.get_instructions(each):
            if instruction.opname == "IMPORT_NAME" and instruction.argval:
                try:
                    yield import_module(instruction.argval)
                except ImportError:  # optional, or the function will report it itself
                    continue


def _is_installed(file: Path) -> bool:
    among_packages = {"site-packages", "dist-packages"}.intersection(file.parts)
    return bool(among_packages) or file.is_relative_to(sysconfig.get_path("stdlib"))
