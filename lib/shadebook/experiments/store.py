"""The run store: a folder with one file for each cell. docs/store.md describes the format."""

import io
import json
import os
import platform
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock
from numpy.typing import NDArray

from shadebook._source import digest, edited_since_import
from shadebook.experiments.cell import Cell
from shadebook.experiments.revision import code_of, probe
from shadebook.problems import instance

FORMAT = 1

Records = NDArray[np.void]


class StoreError(ValueError):
    """A store, or a file in it, that cannot be read."""


class Store:
    """Runs that one of the `donors` holds are copied from there, and not computed again."""

    def __init__(self, folder: Path, donors: Sequence["Store"] = ()) -> None:
        self.folder = folder
        self._donors = donors
        self._ledgers: dict[Path, dict[str, str]] = {}
        self._format_file = folder / "format.json"
        found = _read_json(self._format_file).get("format", FORMAT)
        if found != FORMAT:
            raise StoreError(
                f"{folder} has format {found}, and this shadebook reads format {FORMAT}; upgrade it"
            )

    def path(self, cell: Cell) -> Path:
        """Where the cell's runs lie, given how its algorithm behaves now."""
        problems = f"{cell.suite}-{_instance(cell.suite, cell.data_dir)}".removesuffix("-official")
        name = f"F{cell.function}-D{cell.dim}-b{cell.budget}-s{cell.base_seed}"
        return self._variant(cell) / problems / f"{name}-{self._revision(cell)}.npz"

    def read(self, cell: Cell) -> Records:
        """All stored runs of the cell, in order; there may be none."""
        path = self.path(cell)
        return read_file(path)[1] if path.exists() else np.empty(0, cell.record)

    def adopt(self, cell: Cell, runs: int) -> int:
        """Take what donors have of runs 1 to `runs`. Returns how many runs this store then has."""
        self._note_revision(cell)
        count = len(self.read(cell))
        for donor in self._donors:
            if count < runs and donor._variant(cell).exists() and donor.path(cell).exists():
                about, records = read_file(donor.path(cell))
                count = self.extend(cell, records[:runs], about["made_with"])
        return count

    def complete(self, cell: Cell, runs: int) -> int:
        """Compute and keep what is missing of runs 1 to `runs`. Returns how many that was."""
        if self.adopt(cell, runs) >= runs:
            return 0
        with _locked(self.path(cell)):  # two studies may want the same cell at once
            new = range(len(self.read(cell)) + 1, runs + 1)
            self.extend(cell, cell.compute(new))
        return len(new)

    def extend(self, cell: Cell, records: Records, made_with: Sequence[dict[str, Any]] = ()) -> int:
        """Keep those of `records` that follow the stored runs. Returns how many there are then."""
        path = self.path(cell)
        with _locked(path):
            about, stored = read_file(path) if path.exists() else self._blank(cell)
            new = records[records["run"] > len(stored)]
            if not len(new) or new["run"][0] != len(stored) + 1:
                return len(stored)
            for maker in made_with or [{"first_run": 1, **_environment()}]:
                about["made_with"].append(
                    maker | {"first_run": max(maker["first_run"], len(stored) + 1)}
                )
            content = io.BytesIO()
            joined = np.concatenate([stored, new])
            np.savez_compressed(content, about=json.dumps(about).encode(), runs=joined)
            _write(path, content.getvalue())
        return len(joined)

    def __iter__(self) -> Iterator[tuple[dict[str, Any], Records]]:
        """Every file's description and runs, of whatever revision."""
        return map(read_file, sorted(self.folder.glob("*/*/*/*.npz")))

    def _blank(self, cell: Cell) -> tuple[dict[str, Any], Records]:
        about = {
            "format": FORMAT,
            "method": cell.method.name,
            "options": cell.settings.changes(),
            "revision": self._revision(cell),
            "suite": cell.suite,
            "instance": _instance(cell.suite, cell.data_dir),
            "function": cell.function,
            "dim": cell.dim,
            "budget": cell.budget,
            "base_seed": cell.base_seed,
            "checkpoints": cell.checkpoints.tolist(),
            "made_with": [],
        }
        return about, np.empty(0, cell.record)

    def _variant(self, cell: Cell) -> Path:
        changes = cell.settings.changes()
        return (
            self.folder / cell.method.name / (digest(json.dumps(changes)) if changes else "default")
        )

    def _ledger(self, cell: Cell) -> tuple[Path, dict[str, str], str]:
        """The file that remembers what the probes gave, its content, and the cell's key in it."""
        path = self._variant(cell) / "revisions.json"
        if path not in self._ledgers:
            self._ledgers[path] = _read_json(path)
        return path, self._ledgers[path], f"{code_of(cell.method)} D{cell.dim}"

    def _revision(self, cell: Cell) -> str:
        _, ledger, key = self._ledger(cell)
        return ledger.get(key) or probe(cell.method, cell.settings, cell.dim)

    def _note_revision(self, cell: Cell) -> None:
        path, ledger, key = self._ledger(cell)
        if key in ledger:
            return
        for donor in self._donors:  # their probes may have run on another processor
            if revision := donor._ledger(cell)[1].get(key):
                break
        else:
            revision = probe(cell.method, cell.settings, cell.dim)
        ledger[key] = revision
        if not self._format_file.exists():
            with _locked(self._format_file):
                _write(self._format_file, json.dumps({"format": FORMAT}).encode() + b"\n")
        if edited_since_import():  # the key describes the files, and the probe ran older code
            return
        with _locked(path):
            ledger |= _read_json(path)
            _write(path, json.dumps(ledger, indent=1, sort_keys=True).encode() + b"\n")


def read_file(path: Path) -> tuple[dict[str, Any], Records]:
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as content:
            about, records = json.loads(content["about"].item()), content["runs"]
    except (ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error) as error:
        raise StoreError(f"{path} is damaged; restore it, or delete it to recompute") from error
    if about["format"] != FORMAT:
        raise StoreError(f"{path} has format {about['format']}; upgrade shadebook to read it")
    return about, records


def _read_json(path: Path) -> dict[str, Any]:
    try:
        return json.loads(path.read_bytes()) if path.exists() else {}
    except ValueError as error:
        raise StoreError(f"{path} is damaged; restore it or delete it ({error})") from None


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    path.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(path.with_suffix(".lock"), is_singleton=True):
        yield


def _write(path: Path, content: bytes) -> None:
    """Whole or not at all. The caller holds the lock, so the temporary name is free."""
    partial = path.with_suffix(".partial")
    with partial.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    partial.replace(path)


_instance = cache(instance)


@cache
def _environment() -> dict[str, str]:
    from llvmlite.binding import get_host_cpu_name

    versions = {name: version(name) for name in ("shadebook", "numpy", "scipy", "numba")}
    processor = f"{platform.machine()} {get_host_cpu_name()}"
    return {"processor": processor, "python": platform.python_version(), **versions}
