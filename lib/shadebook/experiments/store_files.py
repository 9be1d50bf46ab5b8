"""The files of a run store: reading them, and writing them whole. See docs/store.md."""

import io
import json
import os
import platform
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock
from numpy.typing import NDArray

FORMAT = 1

Records = NDArray[np.void]


class StoreError(ValueError):
    """A store, or a file in it, that cannot be read."""


def read_runs(path: Path) -> tuple[dict[str, Any], Records]:
    """A cell's description and its runs."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as content:
            about, records = json.loads(content["about"].item()), content["runs"]
    except (ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error) as error:
        raise StoreError(f"{path} is damaged; restore it, or delete it to recompute") from error
    if about["format"] != FORMAT:
        raise StoreError(f"{path} has format {about['format']}; upgrade shadebook to read it")
    return about, records


def write_runs(path: Path, about: dict[str, Any], records: Records) -> None:
    content = io.BytesIO()
    np.savez_compressed(content, about=json.dumps(about).encode(), runs=records)
    _write(path, content.getvalue())


def read_json(path: Path) -> dict[str, Any]:
    """Empty where there is no file."""
    try:
        return json.loads(path.read_bytes()) if path.exists() else {}
    except ValueError as error:
        raise StoreError(f"{path} is damaged; restore it or delete it ({error})") from None


def write_json(path: Path, content: dict[str, Any]) -> None:
    _write(path, json.dumps(content, indent=1, sort_keys=True).encode() + b"\n")


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Against other processes. The lock dies with its holder, and may be taken again inside."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(path.with_suffix(".lock"), is_singleton=True):
        yield


def _write(path: Path, content: bytes) -> None:
    """Whole or not at all."""
    with locked(path):
        partial = path.with_suffix(".partial")
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)


@cache
def environment() -> dict[str, str]:
    """What a run's last digits depend on."""
    from llvmlite.binding import get_host_cpu_name

    versions = {name: version(name) for name in ("numpy", "scipy", "numba")}
    processor = f"{platform.machine()} {get_host_cpu_name()}"
    return {"processor": processor, "python": platform.python_version(), **versions}


def made_here(about: dict[str, Any]) -> bool:
    """Whether this kind of machine made a file's first run, so that it must repeat to the bit."""
    return environment().items() <= about["made_with"][0].items()
