"""The noiseless BBOB functions, as the `ioh` package computes them.

N. Hansen, S. Finck, R. Ros and A. Auger, "Real-Parameter Black-Box Optimization Benchmarking 2009:
Noiseless Functions Definitions", INRIA research report RR-6829, 2009.
"""

import re
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from shadebook._base.types import Floats
from shadebook.problems.benchmark import DataError, Folder, Problem, Suite

_UNIMODAL = {1, 2, *range(5, 15)}
_LAST_INSTANCE = 100_000


class Bbob(Suite):
    """Each function has numbered instances, which differ in shift, rotation and optimum."""

    def budget(self, dim: int) -> int:
        """Our default, for BBOB prescribes none."""
        return 10_000 * self._checked_dim(dim)

    def optimum(self, function: int) -> float:
        """NaN: it is known, but each instance has its own."""
        self._checked_function(function)
        return np.nan

    def problem(
        self,
        function: int,
        dim: int | None = None,
        *,
        data_dir: Folder | None = None,
        instance: int = 1,
    ) -> Problem:
        function = self._checked_function(function)
        dim = self.dim_of(function) if dim is None else self._checked_dim(dim)
        self.instance(data_dir)  # refuses one
        evaluate = _Function(function, _checked_instance(instance), dim)
        theirs = evaluate.theirs
        return Problem(
            suite=self.name,
            function=function,
            dim=dim,
            name=theirs.meta_data.name,
            kind=self.kind(function),
            bounds=np.tile([-5.0, 5.0], (dim, 1)),
            optimum=float(theirs.optimum.y),
            budget=self.budget(dim),
            instance=str(instance),
            shift=np.array(theirs.optimum.x),
            evaluate=evaluate,
        )


class _Function:
    """Unlike ioh's own objects, it can go to another process."""

    def __init__(self, function: int, instance: int, dim: int) -> None:
        try:
            import ioh
        except ImportError as error:
            raise DataError(
                f"the bbob suite needs the package ioh ({error}). It is shadebook's extra `bbob`; "
                "install it with: pip install ioh"
            ) from None
        self._which = function, instance, dim
        self.theirs: Any = ioh.get_problem(function, instance, dim, ioh.ProblemClass.BBOB)

    def __call__(self, points: Floats) -> Floats:
        return np.array(self.theirs(points), float, ndmin=1) if len(points) else np.empty(0)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Function, self._which


def listed_instances(asked: Any) -> tuple[int, ...]:
    """From numbers and spans such as "11-35"."""
    if not isinstance(asked, Iterable):  # 15 could be one instance, or fifteen
        raise ValueError(f'instances must be a list, or a span such as "1-15", not {asked!r}')
    numbers: list[int] = []
    for item in [asked] if isinstance(asked, str) else asked:
        span = re.fullmatch(r"(\d+) *- *(\d+)", item) if isinstance(item, str) else None
        first, last = map(_checked_instance, map(int, span.groups()) if span else (item, item))
        if first > last:
            raise ValueError(f"a span of instances must rise, and {item!r} does not")
        numbers += range(first, last + 1)
    if not numbers or len(set(numbers)) < len(numbers):
        raise ValueError(f"instances must name at least one, and none twice, not {asked!r}")
    return tuple(numbers)


def series(instances: Sequence[int]) -> tuple[int, ...]:
    """The shortest start of `instances` from which counting on gives the rest.

    It names their runs in the store, so 11 to 15 and 11 to 35 share theirs.
    """
    end = len(instances)
    while end > 1 and instances[end - 1] == instances[end - 2] + 1:
        end -= 1
    return tuple(instances[:end])


def instance_of(start: Sequence[int], run: int) -> int:
    """That of run 1, 2, ... in a `series`."""
    return start[run - 1] if run <= len(start) else start[-1] + run - len(start)


def _checked_instance(number: Any) -> int:
    if isinstance(number, Integral) and number is not True and 0 < int(number) <= _LAST_INSTANCE:
        return int(number)
    raise ValueError(f"bbob has instances 1 to {_LAST_INSTANCE:,}, not {number!r}")


SUITE = Bbob(
    "bbob",
    "BBOB",
    {k: "unimodal" if k in _UNIMODAL else "multimodal" for k in range(1, 25)},
    (2, 3, 5, 10, 20, 40),
)
