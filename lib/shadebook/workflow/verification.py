"""The job that recomputes a sample of the stored runs of every algorithm. See docs/store.md."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import chain, zip_longest
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from shadebook._base.source import digest
from shadebook._base.types import Floats
from shadebook.algorithms import _outsiders
from shadebook.algorithms._method import Settings
from shadebook.experiments.project import Project
from shadebook.store.cell import Cell, unevaluable
from shadebook.store.probes import machine
from shadebook.store.record import bits
from shadebook.store.store import Store

IDENTICAL, CONSISTENT, MISMATCH = "identical", "consistent", "MISMATCH"

_CELLS = 4  # for each algorithm; more if it has more variants, so that each has one
_RUNS = 5  # of a cell whose first run differs on another kind of machine
_FALSE_ALARMS = 1e-3  # the chance that a sound store fails, over all algorithms
_CHEAP = 1_000_000  # evaluations times dimensions


def verify(project: Project, target: Path) -> None:
    """Write the outcome for each algorithm to `target`; or print it and fail, on a mismatch."""
    cells: dict[str, dict[Cell, None]] = defaultdict(dict)
    wanted: list[Cell] = []
    for case in (case for study in project.studies() for case in study.cases):
        inner = [v for v in case.variants if v.factors][1:-1]  # a grid's two ends stand for it
        wanted += (cell for variant, cell in case.cells() if variant not in inner)
    for cell in _evaluable(wanted):
        # The store itself repeats a user's code, and other people's changes with their releases.
        if not cell.own_parts and cell.method not in _outsiders.METHODS:
            cells[cell.method.title][cell] = None
    if not cells:
        target.write_text("algorithm,cells,runs,outcome,p\n")
        return
    level = _FALSE_ALARMS / len(cells)
    rows = {
        title: check(project.store, sample(project.store, cells[title]), level)
        for title in sorted(cells, key=str.lower)
    }
    table = pd.DataFrame.from_dict(rows, "index").rename_axis("algorithm")
    if len(failed := table.loc[table["outcome"] == MISMATCH, "differs"]):
        print(table.drop(columns="differs").to_string(na_rep="", float_format="{:.2g}".format))
        raise SystemExit(
            "\n  ".join([f"Today's code does not repeat these runs in {project.runs}:", *failed])
            + "\nIf you have changed a benchmark function or an algorithm in a way that no probe "
            "meets, raise its `revision`. docs/store.md explains this."
        )
    counts = table["outcome"].value_counts()
    print(
        f"  Recomputed {table['runs'].sum()} stored runs of {len(table)} algorithms: "
        f"{counts.get(IDENTICAL, 0)} are identical, and {counts.get(CONSISTENT, 0)} round "
        "differently on this machine but are statistically consistent."
    )
    table.drop(columns="differs").to_csv(target, lineterminator="\n")


def _evaluable(cells: Collection[Cell]) -> list[Cell]:
    """Says which problems this machine cannot evaluate, and leaves them out."""
    if lacking := unevaluable(cells):
        names = ", ".join(f"{suite} F{function}" for suite, function in sorted(lacking))
        print(f"Not verified: the runs on {names}. {lacking[min(lacking)]}")
    return [cell for cell in cells if (cell.suite, cell.function) not in lacking]


def sample(store: Store, cells: Iterable[Cell]) -> list[Cell]:
    """Always the same cells, from each variant in turn: cheap ones, whose runs end differently."""

    def precedence(cell: Cell) -> tuple[int, str]:
        cost = cell.budget * (1000 if cell.suite in ("cec2011", "gtop", "fits") else cell.dim)
        return max(cost, _CHEAP), digest(str(cell), str(cell.budget))

    variants: dict[Settings, list[Cell]] = defaultdict(list)
    for cell in sorted(cells, key=precedence):
        variants[cell.settings].append(cell)
    ranked = [
        sorted(own[: 3 * _CELLS], key=lambda cell: _alike(store.read(cell)["error"]))
        for own in variants.values()
    ]
    in_turn = [cell for cell in chain(*zip_longest(*ranked)) if cell]
    return in_turn[: max(_CELLS, len(variants))]


def check(store: Store, cells: list[Cell], level: float) -> dict[str, str | float]:
    """Each cell's first run must repeat to the bit, or on another kind of machine in distribution.

    There, Fisher's method joins the rank-sum tests of the cells that differ, and fails at `level`.
    """
    runs, outcome, differs = len(cells), IDENTICAL, ""
    tests: list[float] = []
    for cell in cells:
        about, stored = store.load(cell := store.as_stored(cell))
        first = cell.compute([1])
        if bits(first) == bits(stored[:1]):
            continue
        differs = f"{cell}: run 1 ends at {first['error'][0]}, and stored is {stored['error'][0]}"
        if machine().items() <= about["made_with"][0].items():
            outcome = MISMATCH
            break
        outcome = CONSISTENT
        if len(tests) < _CELLS:
            fresh = np.concatenate([first, cell.compute(range(2, _RUNS + 1))])
            tests.append(_rank_sum(fresh["error"], stored["error"]))
            runs += _RUNS - 1
    p = stats.combine_pvalues(tests).pvalue if tests else np.nan
    outcome = MISMATCH if p < level else outcome
    return {"cells": len(cells), "runs": runs, "outcome": outcome, "p": p, "differs": differs}


def _alike(errors: Floats) -> bool:
    return bool(np.allclose(errors, errors[0], rtol=1e-6, atol=1e-6))


def _rank_sum(fresh: Floats, stored: Floats) -> float:
    """Rounding alone can part two samples that sit in one local optimum, so those tie."""
    if _alike(np.append(fresh, stored)):
        return 1.0
    return float(stats.mannwhitneyu(fresh, stored).pvalue)
