"""Worker processes that also serve functions defined in a notebook."""

import pickle
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from numbers import Integral
from typing import Any

from shadebook._base.user_code import pickled

_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}
_shared: dict[str, Any] = {}


def count_workers(workers: Any) -> int:
    """-1 means one for each core."""
    if (
        isinstance(workers, bool)
        or not isinstance(workers, Integral)
        or workers < -1
        or not workers
    ):
        raise ValueError(f"workers must be a count, or -1 for every core, not {workers!r}")
    if workers == -1:
        from loky import cpu_count

        return cpu_count()
    return int(workers)


@contextmanager
def worker_pool(
    count: int, function: Callable[..., Any], modules: Iterable[str] = ()
) -> Iterator[Executor]:
    """Fresh processes in which `call_shared` calls `function`. They die with the block."""
    from loky import ProcessPoolExecutor

    try:
        payload = pickled(function, set(modules))
    except (pickle.PicklingError, TypeError) as error:
        raise ValueError(f"this cannot go to other processes ({error}); use workers=1") from None
    pool = ProcessPoolExecutor(count, initializer=_receive, initargs=(payload,), env=_ONE_THREAD)
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)


def shared_map(pool: Executor, *arguments: Iterable[Any]) -> Iterator[Any]:
    """Unlike `pool.map` it cancels nothing after an error, which would upset loky's shutdown."""
    futures = [pool.submit(call_shared, *each) for each in zip(*arguments, strict=True)]
    return (future.result() for future in futures)


def call_shared(*arguments: Any) -> Any:
    if "function" not in _shared:  # here, where an error reaches the caller
        _shared["function"] = pickle.loads(_shared["payload"])
    return _shared["function"](*arguments)


class CarriedStop(Exception):
    """Holds a StopIteration, which a `map` or a generator would take for its own end."""


def carry_stop(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call `function`, with its StopIteration wrapped. Whoever collects the results unwraps it."""
    try:
        return function(*arguments)
    except StopIteration as stop:
        raise CarriedStop(stop) from stop


def _receive(payload: bytes) -> None:
    _shared["payload"] = payload
