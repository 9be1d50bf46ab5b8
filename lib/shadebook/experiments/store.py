"""The run store: a folder with one file for each cell. docs/store.md describes it."""

import json
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from shadebook._source import digest
from shadebook.experiments.cell import Cell
from shadebook.experiments.ledger import Ledger
from shadebook.experiments.store_files import (
    FORMAT,
    Records,
    StoreError,
    environment,
    locked,
    read_json,
    read_runs,
    write_json,
    write_runs,
)
from shadebook.problems import instance

_instance, _version = cache(instance), cache(version)


class Store:
    """Runs that one of the `donors` holds are copied from there, and not computed again."""

    def __init__(self, folder: Path, donors: Sequence["Store"] = ()) -> None:
        self.folder = folder
        self._donors = donors
        self._ledgers: dict[Path, Ledger] = {}
        self._format_file = folder / "format.json"
        found = read_json(self._format_file).get("format", FORMAT)
        if found != FORMAT:
            raise StoreError(
                f"{folder} has format {found}, and this shadebook reads format {FORMAT}; upgrade it"
            )

    def path(self, cell: Cell) -> Path:
        """Where the cell's runs lie, given how its algorithm behaves now."""
        problems = f"{cell.suite}-{_instance(cell.suite, cell.data_dir)}".removesuffix("-official")
        name = f"F{cell.function}-D{cell.dim}-b{cell.budget}-s{cell.base_seed}"
        return self._variant(cell) / problems / f"{name}-{self._ledger(cell).revision(cell)}.npz"

    def read(self, cell: Cell) -> Records:
        """All stored runs of the cell, in order; there may be none."""
        # With no folder there are no runs, and so no need to probe for the file's name.
        if self._variant(cell).exists() and (path := self.path(cell)).exists():
            return read_runs(path)[1]
        return np.empty(0, cell.record)

    def adopt(self, cell: Cell, runs: int) -> int:
        """Take what donors have of runs 1 to `runs`. Returns how many runs this store then has."""
        if not self._format_file.exists():
            write_json(self._format_file, {"format": FORMAT})
        self._ledger(cell).note(cell, (donor._ledger(cell) for donor in self._donors))
        count = len(self.read(cell))
        for donor in self._donors:
            if count < runs and len(donor.read(cell)) > count:
                about, records = read_runs(donor.path(cell))
                count = self.extend(cell, records[:runs], about["made_with"])
        return count

    def complete(self, cell: Cell, runs: int) -> int:
        """Compute and keep what is missing of runs 1 to `runs`. Returns how many that was."""
        if self.adopt(cell, runs) >= runs:
            return 0
        with locked(self.path(cell)):  # two studies may want the same cell at once
            new = range(len(self.read(cell)) + 1, runs + 1)
            self.extend(cell, cell.compute(new))
        return len(new)

    def extend(self, cell: Cell, records: Records, made_with: Sequence[dict[str, Any]] = ()) -> int:
        """Keep those of `records` that follow the stored runs. Returns how many there are then."""
        path = self.path(cell)
        with locked(path):
            about, stored = read_runs(path) if path.exists() else self._blank(cell)
            first = len(stored) + 1
            new = records[records["run"] >= first]
            if not len(new) or new["run"][0] != first:
                return len(stored)
            here: dict[str, Any] = {"first_run": first, "shadebook": _version("shadebook")}
            for maker in made_with or [here | environment()]:
                about["made_with"].append(maker | {"first_run": max(maker["first_run"], first)})
            write_runs(path, about, np.concatenate([stored, new]))
        return len(stored) + len(new)

    def __iter__(self) -> Iterator[tuple[dict[str, Any], Records]]:
        """Every file's description and runs, of whatever revision."""
        return map(read_runs, sorted(self.folder.glob("*/*/*/*.npz")))

    def _blank(self, cell: Cell) -> tuple[dict[str, Any], Records]:
        about = {
            "format": FORMAT,
            "method": cell.method.name,
            "options": cell.settings.changes(),
            "revision": self._ledger(cell).revision(cell),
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
        settings = digest(json.dumps(changes)) if changes else "default"
        return self.folder / cell.method.name / settings

    def _ledger(self, cell: Cell) -> Ledger:
        folder = self._variant(cell)
        if folder not in self._ledgers:
            self._ledgers[folder] = Ledger(folder)
        return self._ledgers[folder]
