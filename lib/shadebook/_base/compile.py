"""How Python functions become compiled kernels."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

from shadebook._base.source import text_digest

Function = TypeVar("Function", bound=Callable[..., Any])

# Fused multiply-adds only. The other fast-math flags break NaN handling or reorder sums.
_OPTIONS = {"fastmath": {"contract"}, "error_model": "numpy"}


class _ImportAwareCache(FunctionCache):
    """Numba's cache watches a kernel's own file; this one also watches what that file imports."""

    def _index_key(self, sig: Any, codegen: Any) -> tuple[Any, ...]:
        return (*super()._index_key(sig, codegen), self._imports)

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._imports = text_digest(Path(function.__code__.co_filename))


def kernel(function: Function) -> Function:
    """Compile `function` at its first call, and keep the machine code on disk where possible."""
    compiled = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError, OSError):  # nowhere to write: compile in every process instead
        compiled._cache = _ImportAwareCache(function)
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """A small step for use inside kernels, merged into their loops so that these vectorise."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))
