"""How Python functions become compiled kernels."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.compiler import Compiler
from numba.core.pythonapi import PythonAPI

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


class _BorrowingApi(PythonAPI):
    def nrt_adapt_ndarray_from_python(self, array: Any, native: Any) -> Any:
        unmanaged = PythonAPI(self.context.subtarget(enable_nrt=False), self.builder)
        return unmanaged.numba_array_adaptor(array, native)


class _BorrowingCompiler(Compiler):
    """Kernels borrow their arrays. Numba would allocate a reference count for each, every call."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        context = self.state.targetctx  # a copy, for this function alone
        context.get_python_api = partial(_BorrowingApi, context)


def kernel(function: Function) -> Function:
    """Compile `function` at its first call, and keep the machine code on disk where possible.

    It may return new arrays, but no view of an argument, which would not keep that alive.
    """
    compiled = numba.njit(pipeline_class=_BorrowingCompiler, **_OPTIONS)(function)
    with suppress(RuntimeError, OSError):  # nowhere to write: compile in every process instead
        compiled._cache = _ImportAwareCache(function)
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """A small step for use inside kernels, merged into their loops so that these vectorise."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))
