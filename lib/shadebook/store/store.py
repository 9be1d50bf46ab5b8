"""The run store: a folder with one file for each cell. docs/store.md describes it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from shadebook.store.cell import Cell
from shadebook.store.files import (
    FORMAT,
    StoreError,
    check_format,
    locked,
    read_json,
    read_runs,
    write_json,
    write_runs,
)
from shadebook.store.ledger import CONFIRMED, UNKNOWN, Ledger, Standing
from shadebook.store.probes import machine
from shadebook.store.record import Records, record_type
from shadebook.store.replay import replays
from shadebook.store.subjects import Subject, subjects, suite_folder, variant_folder

_version = cache(version)


class UnknownRunsError(StoreError):
    """Stored runs that may or may not be those of today's code."""


class Store:
    """Runs that one of the `donors` holds are copied from there, and not computed again."""

    def __init__(self, folder: Path, donors: Sequence["Store"] = ()) -> None:
        self.folder, self.ledger = folder, Ledger(folder)
        self._donors = donors
        self._format_file = folder / "format.json"
        self._format = None
        if self._format_file.exists():
            self._format = read_json(self._format_file).get("format")
            check_format(self._format_file, self._format)

    def standings(self, cell: Cell) -> dict[Subject, Standing]:
        """Those of the cell's algorithm and of its problem."""
        return {
            subject: self.ledger.standing(subject, partial(replays, cell, subject))
            for subject in subjects(cell)
        }

    def files(self, cell: Cell) -> list[Path]:
        """The cell's, of whatever revision."""
        stem = self._stem(cell)
        return sorted(stem.parent.glob(f"{stem.name}-*.npz"))

    def path(self, cell: Cell) -> Path:
        """Where the runs of today's code lie, or will."""
        standings = self.standings(cell).values()
        if any(standing.state == UNKNOWN for standing in standings):
            raise UnknownRunsError(
                f"it is unknown whether the runs of {cell} in {self.folder} are those of today's "
                "code. `shadebook runs list` says why, and how to keep or recompute them"
            )
        names = [standing.revision for standing in standings if standing.revision]
        return Path("-".join([str(self._stem(cell)), *names]) + ".npz")

    def load(self, cell: Cell) -> tuple[dict[str, Any], Records]:
        """The cell's description and its confirmed runs, in order; there may be none."""
        if self._stem(cell).parent.exists() and (path := self.path(cell)).exists():
            return read_runs(path)
        about = {
            "method": cell.method.name,
            "options": cell.settings.changes(),
            **{key: getattr(cell, key) for key in ("suite", "instance", "function", "dim")},
            "budget": cell.budget,
            "base_seed": cell.base_seed,
            "checkpoints": cell.checkpoints.tolist(),
            "made_with": [],
        }
        if cell.own:
            about |= {"problem": cell.own.name, "optimum": cell.own.optimum}
        if cell.instances:
            about["instances"] = list(cell.instances)
        return about, np.empty(0, record_type(len(cell.checkpoints)))

    def read(self, cell: Cell) -> Records:
        return self.load(cell)[1]

    def as_stored(self, cell: Cell) -> Cell:
        """`cell` with its file's checkpoints, which further runs must have too."""
        return replace(cell, recorded=tuple(self.load(cell)[0]["checkpoints"]))

    def settle(self, cell: Cell) -> None:
        """Enter today's code in the ledger, and note how it behaves on this machine."""
        self.path(cell)  # refuses what is unknown
        if self._format != FORMAT:
            write_json(self._format_file, {"format": FORMAT})
            self._format = FORMAT
        for subject, standing in self.standings(cell).items():
            self.ledger.settle(subject, standing.revision)

    def adopt(self, cell: Cell, runs: int) -> int:
        """Take what donors have of runs 1 to `runs`. Returns how many runs this store then has."""
        self.settle(cell)
        ours, records = self.load(cell)
        count = len(records)
        for donor in self._donors:
            if count < runs and donor.files(cell) and donor.confirms(cell):
                about, records = donor.load(cell)
                if len(records) > count and about["checkpoints"] == ours["checkpoints"]:
                    count = self.extend(cell, records[:runs], about["made_with"])
        return count

    def confirms(self, cell: Cell) -> bool:
        return all(standing.state == CONFIRMED for standing in self.standings(cell).values())

    def complete(self, cell: Cell, runs: int) -> int:
        """Compute and keep what is missing of runs 1 to `runs`. Returns how many that was."""
        if self.adopt(cell, runs) >= runs:
            return 0
        with locked(self.path(cell)):  # two studies may want the same cell at once
            new = range(len(self.read(cell)) + 1, runs + 1)
            self.extend(cell, self.as_stored(cell).compute(new))
        return len(new)

    def extend(self, cell: Cell, records: Records, made_with: Sequence[dict[str, Any]] = ()) -> int:
        """Keep those of `records` that follow the stored runs. Returns how many there are then."""
        path = self.path(cell)
        with locked(path):
            about, stored = self.load(cell)
            first = len(stored) + 1
            new = records[records["run"] >= first]
            if not len(new) or new["run"][0] != first:
                return len(stored)
            here: dict[str, Any] = {"first_run": first, "shadebook": _version("shadebook")}
            for maker in made_with or [here | machine()]:
                about["made_with"].append(maker | {"first_run": max(maker["first_run"], first)})
            about |= {"format": FORMAT, "revision": path.stem.split("-", 4)[4]}
            write_runs(path, about, np.concatenate([stored, new]))
        return len(stored) + len(new)

    def paths(self) -> list[Path]:
        """Every file of runs, of whatever revision."""
        return sorted(self.folder.glob("*/*/*/F*.npz"))

    def __iter__(self) -> Iterator[tuple[dict[str, Any], Records]]:
        return map(read_runs, self.paths())

    def _stem(self, cell: Cell) -> Path:
        name = f"F{cell.function}-D{cell.dim}-b{cell.budget}-s{cell.base_seed}"
        return self.folder / variant_folder(cell) / suite_folder(cell) / name
