"""Which files a user's objective reads, since its values show an edit only where it is tried."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

Opened = dict[str, tuple[int, int] | None]

_watching: list[Opened] = []


@contextmanager
def files_opened() -> Iterator[Opened]:
    """Each file that Python opens in the block, with its time and size; None if it is written."""
    _listen()
    _watching.append({})
    try:
        yield _watching[-1]
    finally:
        _watching.pop()


@cache
def _listen() -> None:
    sys.addaudithook(_note)  # for good: a hook cannot be removed


def _note(event: str, details: tuple[Any, ...]) -> None:
    if _watching and event == "open":
        with suppress(OSError, TypeError, ValueError):  # the objective's own call will report it
            path = os.path.abspath(os.fsdecode(details[0]))
            if details[2] & (os.O_WRONLY | os.O_RDWR):
                _watching[-1][path] = None
            elif os.path.isfile(path) and (status := os.stat(path)).st_size:
                _watching[-1].setdefault(path, (status.st_mtime_ns, status.st_size))
