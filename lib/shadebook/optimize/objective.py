"""A user's objective as the gate wants it: over batches, on copies, and with checked answers."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from shadebook._base.types import Floats
from shadebook.optimize.workers import call_shared, count_workers, worker_pool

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
    if callable(workers):
        yield lambda points: np.concatenate(list(workers(objective, points[:, None])))
    elif (count := count_workers(workers)) == 1:
        yield objective
    else:
        with worker_pool(count, objective) as pool:
            yield partial(_in_parts, partial(pool.map, call_shared), 4 * count)


def _in_parts(
    evaluate: Callable[[list[Floats]], Iterable[Floats]], parts: int, points: Floats
) -> Floats:
    return np.concatenate(list(evaluate(np.array_split(points, min(parts, len(points))))))


def _numbers(answer: Any, count: int) -> Floats:
    values = np.asarray(answer)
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
