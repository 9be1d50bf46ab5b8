"""A user's objective as the gate wants it: over batches, on copies, and with checked answers."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from shadebook._base.types import Floats
from shadebook.optimize.workers import (
    CarriedStop,
    carry_stop,
    count_workers,
    shared_map,
    worker_pool,
)

Map = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]


@dataclass(frozen=True)
class Objective:
    fun: Callable[..., Any]
    args: tuple[Any, ...]
    vectorized: bool

    def __call__(self, points: Floats) -> Floats:
        if self.vectorized:
            return _numbers(self.fun(points.copy(), *self.args), len(points))
        values = np.empty(len(points))
        for i, point in enumerate(points.copy()):
            answer = self.fun(point, *self.args)
            values[i] = answer if isinstance(answer, float) else _numbers(answer, 1)[0]
        return values


@contextmanager
def spread(objective: Objective, workers: int | Map) -> Iterator[Callable[[Floats], Floats]]:
    """`objective`, with each batch shared among processes, or handed to the user's own `map`."""
    carrying = partial(carry_stop, objective)
    if callable(workers):
        yield lambda points: _mapped(partial(workers, carrying), points[:, None])
    elif (count := count_workers(workers)) == 1:
        yield objective
    else:
        with worker_pool(count, carrying) as pool:
            yield lambda points: _mapped(
                partial(shared_map, pool), np.array_split(points, min(4 * count, len(points)))
            )


def _mapped(evaluate: Callable[[Any], Iterable[Floats]], parts: Floats | list[Floats]) -> Floats:
    try:
        answers = list(evaluate(parts))
    except CarriedStop as carried:
        raise carried.args[0] from None
    if len(answers) != len(parts):
        raise ValueError(
            f"workers must return one value for each item, as `map` does, but it returned "
            f"{len(answers)} for {len(parts)}"
        )
    return np.concatenate(answers)


def _unmasked(answer: Any) -> Any:
    """With NaN for each missing value. NumPy would convert the number that lies under a mask."""
    if isinstance(answer, list | tuple):
        return [each if isinstance(each, float) else _unmasked(each) for each in answer]
    if type(answer).__name__ == "NAType":  # pandas' own, and pandas is slow to import
        return np.nan
    if np.ma.is_masked(answer):
        return np.where(np.ma.getmaskarray(answer), np.nan, np.ma.getdata(answer))
    if getattr(getattr(answer, "dtype", None), "kind", None) == "O":
        return _unmasked(np.asarray(answer).tolist())
    return answer


def _numbers(answer: Any, count: int) -> Floats:
    values = np.asarray(_unmasked(answer))
    if values.dtype.kind == "O" and all(hasattr(value, "__float__") for value in values.flat):
        values = values.astype(float)
    if values.dtype.kind not in "fiub":
        raise ValueError(f"the objective must return real numbers, not {answer!r}")
    if values.size != count or values.squeeze().ndim > 1:
        raise ValueError(
            f"the objective must return one number for each point, so {count} here, not shape "
            f"{values.shape}; with vectorized=True it gets an (n, D) array, a point in each row"
        )
    return values.astype(float).reshape(count)
