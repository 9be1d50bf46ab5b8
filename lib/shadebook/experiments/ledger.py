"""Which stored runs today's code may call its own."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from shadebook._source import edited_since_import
from shadebook.experiments.cell import Cell
from shadebook.experiments.revision import code_of, probe
from shadebook.experiments.store_files import locked, made_here, read_json, read_runs, write_json
from shadebook.problems import instance

_REPLAYS = 4  # at most, for each revision that is in question


class Ledger:
    """For one algorithm with its settings, the revision that each state of its code gave."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / "revisions.json"
        self._written = read_json(self._path)
        self._known = dict(self._written)

    def revision(self, cell: Cell) -> str:
        key = _key(cell)
        if key not in self._known:
            self._known[key] = self._measure(cell)
        return self._known[key]

    def note(self, cell: Cell, others: Iterable["Ledger"] = ()) -> None:
        """Write the cell's revision down, taking that of `others` where they know the same code."""
        key = _key(cell)
        if key in self._written:
            return
        for other in others:  # their probes may have run on another processor
            if key in other._written:
                self._known.setdefault(key, other._written[key])
        self._written[key] = self.revision(cell)
        if not edited_since_import():  # else the key is of newer code than that which we measured
            with locked(self._path):
                write_json(self._path, read_json(self._path) | {key: self._written[key]})

    def _measure(self, cell: Cell) -> str:
        """A stored revision that this code repeats, or else a new one."""
        probed = probe(cell.method, cell.settings, cell.dim)
        stored = defaultdict(list)
        for file in sorted(self._path.parent.glob(f"*/F*-D{cell.dim}-*-{probed}*.npz")):
            stored[file.stem.rpartition("-")[2]].append(file)
        repeated = (revision for revision, files in stored.items() if _replays(cell, files))
        return next(repeated, probed + code_of(cell.method)[:4] if stored else probed)


def _key(cell: Cell) -> str:
    return f"{code_of(cell.method)} D{cell.dim}"


def _replays(like: Cell, files: list[Path]) -> bool:
    """Whether today's code repeats the first run in a few of `files`, where it must to the bit."""
    for about, records in map(read_runs, files[:: -(-len(files) // _REPLAYS)]):
        if made_here(about) and about["instance"] == instance(about["suite"]):
            keys = "suite", "function", "budget", "base_seed"
            cell = replace(like, data_dir=None, **{key: about[key] for key in keys})
            if cell.compute([1]).tobytes() != records[:1].tobytes():
                return False
    return True
