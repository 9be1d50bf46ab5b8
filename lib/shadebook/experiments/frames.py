"""Stored runs as data frames."""

import json
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from shadebook._types import Floats
from shadebook.experiments.cell import Cell
from shadebook.experiments.checkpoints import official_checkpoints, stored_checkpoints
from shadebook.experiments.project import Project
from shadebook.experiments.store import Store
from shadebook.experiments.store_files import Records
from shadebook.gate import percents


class MissingRunsError(ValueError):
    """The store lacks runs that were asked for."""


def load_runs(
    study: str | None = None,
    scale: str | None = None,
    *,
    root: str | Path | None = None,
    **config: Any,
) -> pd.DataFrame:
    """A study's stored runs, one in each row.

    The columns are algorithm, suite, function, dim, budget, run, seed, error, evals, outside,
    uncounted, curve (the error at each 1% of the budget) and official (that at the competition's
    checkpoints). The algorithm of a run with default settings is its method's name. Where the
    optimum is unknown, error is the objective's value.

    Without a study, every run in the store is returned, those of earlier revisions too, with its
    options, revision and instance. `scale` and further keywords replace keys of
    config/config.yaml; `root` is the project's folder, by default the one we are in.
    """
    project = Project(config | ({"scale": scale} if scale else {}), root)
    if study is None:
        keys = "suite", "function", "dim", "budget", "revision", "instance"
        return _frame(
            (
                {"algorithm": about["method"], "options": json.dumps(about["options"])}
                | {key: about[key] for key in keys},
                records,
            )
            for about, records in project.store
        )
    wanted = project.study(study).cells()
    named = {
        (variant.name, cell): wanted[cell]
        for case in project.study(study).cases
        for variant, cell in case.cells()
    }
    return read_cells(project.store, ((*key, runs) for key, runs in named.items()), project.command)


def read_cells(store: Store, wanted: Iterable[tuple[str, Cell, int]], cure: str) -> pd.DataFrame:
    """The first runs of each (name, cell, count); an error names any that are missing."""
    found, missing = [], []
    for name, cell, runs in wanted:
        records = store.read(cell)[:runs]
        if len(records) < runs:
            missing.append(f"runs {len(records) + 1}-{runs} of {cell}, budget {cell.budget}")
        found.append((_labels(name, cell), records))
    if missing:
        more = [f"and runs of {len(missing) - 5} more cells"] * (len(missing) > 5)
        raise MissingRunsError(
            "\n  ".join([f"{store.folder} lacks", *missing[:5], *more])
            + f"\nThey were never computed, or their algorithm has changed since. Run `{cure}`."
        )
    return _frame(found)


def _labels(name: str, cell: Cell) -> dict[str, Any]:
    keys = "suite", "function", "dim", "budget"
    return {"algorithm": name} | {key: getattr(cell, key) for key in keys}


def _frame(cells: Iterable[tuple[dict[str, Any], Records]]) -> pd.DataFrame:
    pairs = list(cells)
    if not pairs:
        raise MissingRunsError("there are no runs; `snakemake` computes them")
    described, records = zip(*pairs, strict=True)
    frame = pd.DataFrame(described)
    frame = frame.loc[frame.index.repeat([len(runs) for runs in records])].reset_index(drop=True)
    for field in "run", "seed", "error", "evals", "outside", "uncounted":
        frame[field] = np.concatenate([runs[field] for runs in records])
    frame["curve"], frame["official"] = zip(*chain(*map(_curves, described, records)), strict=True)
    return frame


def _curves(cell: dict[str, Any], records: Records) -> Iterable[tuple[Floats, Floats]]:
    """Each run's errors at each 1% of the budget, and at its competition's checkpoints."""
    size = cell["suite"], cell["dim"], cell["budget"]
    stored, errors = stored_checkpoints(*size), records["curve"]
    curve = errors[:, stored.searchsorted(percents(cell["budget"]))]
    official = errors[:, stored.searchsorted(official_checkpoints(*size))]
    return zip(curve, official, strict=True)
