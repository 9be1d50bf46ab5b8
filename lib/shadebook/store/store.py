"""The run store: a folder with one file for each cell. docs/store.md describes it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from shadebook.store.cell import Cell
from shadebook.store.code import Code, library_code, suite_folder, variant_folder
from shadebook.store.files import (
    FORMAT,
    StoreError,
    check_format,
    locked,
    read_json,
    read_runs,
    write_json,
    write_runs,
    write_whole,
)
from shadebook.store.ledger import CONFIRMED, UNKNOWN, Ledger, Verdict
from shadebook.store.probes import machine
from shadebook.store.record import Records, record_type
from shadebook.store.repeats import current_files

_MERGING = b"ledger.json merge=union\nproblems/*.json merge=union\n"
_version = cache(version)


class UnknownRunsError(StoreError):
    """Stored runs that may or may not be those of today's code."""


class Store:
    """Runs that one of the `lenders`, or the `baseline`, holds are copied, and not computed again.

    A store with a `scratch` folder is never written to; its notes go there.
    """

    def __init__(
        self,
        folder: Path,
        lenders: Sequence["Store"] = (),
        repeat: bool = True,
        baseline: "Store | None" = None,
        scratch: Path | None = None,
    ) -> None:
        self.folder, self.ledger, self.repeat = folder, Ledger(folder, scratch), repeat
        self.baseline, self._lenders = baseline, [*lenders, *filter(None, [baseline])]
        self._own: dict[Cell, Verdict] = {}
        self._format_file = folder / "format.json"
        self._format = None
        if self._format_file.exists():
            self._format = read_json(self._format_file).get("format")
            check_format(self._format_file, self._format)

    @classmethod
    def of_clone(cls, baseline: str | Path | None, scratch: Path) -> "Store | None":
        """From a clone of the repository, or from its store, for the use of that in `scratch`."""
        if baseline is None:
            return None
        root = Path(baseline).expanduser().resolve()
        for folder in root / "data" / "runs", root:
            if (folder / "format.json").is_file():
                return None if folder == scratch else cls(folder, scratch=scratch)
        raise StoreError(f"the baseline {root} is no clone of shadebook: it has no data/runs")

    def lends(self, cell: Cell) -> bool:
        """Confirming a user's own runs could rename their file, which a baseline must not."""
        return not (cell.own_parts and self.ledger.scratch) and bool(self.files(cell))

    def judge(self, cells: Collection[Cell], workers: int = 1, keep: bool | None = None) -> None:
        """Find the state of all their runs at once. `keep` decides on a user's unknown ones."""
        self.ledger.judge((code for cell in cells for code in library_code(cell)), workers)
        new = (c for c in cells if c.own_parts and (c not in self._own or keep is not None))
        first = {cell: path for cell in new if (path := self._first_path(cell))}
        self._own |= current_files(self.ledger.notes, first, workers, self.repeat, keep)

    def verdicts(self, cell: Cell) -> dict[Code | None, Verdict]:
        """On the library's code that the cell uses, and under None on the user's own."""
        found: dict[Code | None, Verdict] = {c: self.ledger.verdict(c) for c in library_code(cell)}
        if cell.own_parts and cell not in self._own:
            self.judge([cell])
        return found | ({None: self._own[cell]} if cell in self._own else {})

    def files(self, cell: Cell) -> list[Path]:
        """The cell's, of whatever revision."""
        stem = self._stem(cell)
        return sorted(stem.parent.glob(f"{stem.name}-*.npz"))

    def path(self, cell: Cell) -> Path:
        """Where the runs of today's code lie, or will."""
        if cell.own_parts:
            own = self.verdicts(cell).get(None)
            path = Path(own.name) if own and own.name else None
        else:
            path = self._first_path(cell)
        if path is None:
            raise UnknownRunsError(
                f"it is unknown whether the runs of {cell} in {self.folder} are those of today's "
                "code. `shadebook runs list` says why, and how to keep or recompute them"
            )
        return path

    def load(self, cell: Cell) -> tuple[dict[str, Any], Records]:
        """The cell's description and its confirmed runs, in order; there may be none."""
        if (cell.own_parts or self._stem(cell).parent.exists()) and (
            path := self.path(cell)
        ).exists():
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
        if cell.suite == "bbob-constrained" or (cell.own and cell.own.constraints):
            about["constrained"] = True
        if cell.own_parts:
            about["origin"] = cell.origin
        if cell.instances:
            about["instances"] = list(cell.instances)
        return about, np.empty(0, record_type(len(cell.checkpoints)))

    def read(self, cell: Cell) -> Records:
        return self.load(cell)[1]

    def as_stored(self, cell: Cell) -> Cell:
        return cell.as_in(self.load(cell)[0])

    def adopt(self, cells: Mapping[Cell, int], workers: int = 1) -> dict[Cell, int]:
        """Enter today's code in the ledger, and take what the lenders have of the wanted runs.

        Returns how many runs of each cell this store then has.
        """
        counts = {cell: len(self.read(cell)) for cell in cells}
        if self._format != FORMAT:
            write_json(self._format_file, {"format": FORMAT})
            self._format = FORMAT
        if not (attributes := self.folder / ".gitattributes").exists():
            write_whole(attributes, _MERGING)
        for cell in cells:
            self.path(cell)  # refuses what is unknown
            for code in library_code(cell):
                self.ledger.enter(code, self.ledger.verdict(code).name)
        for lender in self._lenders:
            lacking = [c for c in cells if counts[c] < cells[c] and lender.lends(c)]
            lender.judge(lacking, workers)
            for cell in filter(lender.confirms, lacking):
                about, records = lender.load(cell)
                if about["checkpoints"] == self.load(cell)[0]["checkpoints"]:
                    counts[cell] = self.extend(cell, records[: cells[cell]], about["made_with"])
        return counts

    def confirms(self, cell: Cell) -> bool:
        return all(verdict.state == CONFIRMED for verdict in self.verdicts(cell).values())

    def complete(self, cell: Cell, runs: int) -> int:
        """Compute and keep what is missing of runs 1 to `runs`. Returns how many that was."""
        if self.adopt({cell: runs})[cell] >= runs:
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

    def _first_path(self, cell: Cell) -> Path | None:
        """Named after the revisions of the algorithm and the problem; None if one is unknown."""
        names = [str(cell.method.revision), cell.own.revision if cell.own else ""]
        for code in library_code(cell):
            if (verdict := self.ledger.verdict(code)).state == UNKNOWN:
                return None
            names[code.is_problem] = verdict.name
        return Path("-".join([str(self._stem(cell)), *filter(None, names)]) + ".npz")

    def _stem(self, cell: Cell) -> Path:
        name = f"F{cell.function}-D{cell.dim}-b{cell.budget}-s{cell.base_seed}"
        return self.folder / variant_folder(cell) / suite_folder(cell) / name
