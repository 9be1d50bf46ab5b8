"""Stored runs as data frames."""

import json
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from shadebook._base.types import Floats, Ints
from shadebook.experiments.config_files import NoProjectError
from shadebook.experiments.project import Project
from shadebook.experiments.study import Variant
from shadebook.gate import percents
from shadebook.optimize.constraints import violation_of
from shadebook.problems.checkpoints import official_checkpoints
from shadebook.problems.suites.bbob import instance_of
from shadebook.problems.wording import OWN
from shadebook.store.cell import Cell
from shadebook.store.record import Records
from shadebook.store.store import Store

About = dict[str, Any]


class MissingRunsError(ValueError):
    """The store lacks runs that were asked for."""


def load_runs(
    study: str | None = None,
    scale: str | None = None,
    *,
    root: str | Path | None = None,
    baseline: str | Path | None = None,
    **config: Any,
) -> pd.DataFrame:
    """A study's stored runs, one in each row.

    The columns are algorithm, suite, function, dim, budget, run, seed, error, evals, outside,
    uncounted, curve (the error at each 1% of the budget) and official (that at the competition's
    checkpoints). The algorithm of a run with default settings is its method's name. Where the
    optimum is unknown, error is the objective's value. On BBOB, run is the instance. On your own
    problems, function is the name, and a further column has the optimum.

    Without a study, every run in the store is returned, those of earlier revisions too, with its
    options, revision and instance. `scale` and further keywords replace keys of
    config/config.yaml; `root` is the project's folder, by default the one we are in. `baseline` is
    a clone of shadebook's repository, whose runs and studies serve where the project has none.
    """
    config |= {"scale": scale} if scale else {}
    config |= {} if baseline is None else {"baseline": str(Path(baseline).expanduser().resolve())}
    try:
        project = Project(config, root)
        store = project.store
    except NoProjectError:
        if baseline is None:
            raise
        scratch = Path("my-runs").resolve()
        project, store = None, Store(scratch, baseline=Store.of_clone(baseline, scratch))
    if store.baseline and not (project and (study or "") in project.study_files):
        project, store = Project(config, store.baseline.folder.parents[1]), store.baseline
    assert project
    if study is None:
        stored = (
            ({"algorithm": about["method"], "options": json.dumps(about["options"])}, about, runs)
            for about, runs in store
        )
        return _frame(stored, "revision", "instance")
    wanted = project.study(study).cells()
    named = {
        (variant.name, cell): wanted[cell]
        for case in project.study(study).cases
        for variant, cell in case.cells()
    }
    frame = read_cells(store, ((*key, runs) for key, runs in named.items()), project.command)
    return with_factors(frame, (v for case in project.study(study).cases for v in case.variants))


def with_factors(runs: pd.DataFrame, variants: Iterable[Variant]) -> pd.DataFrame:
    """With a column for each factor of a grid."""
    levels = {variant.title: variant.factors for variant in variants if variant.factors}
    return runs.join(pd.DataFrame.from_dict(levels, "index"), on="algorithm") if levels else runs


def read_cells(store: Store, wanted: Iterable[tuple[str, Cell, int]], cure: str) -> pd.DataFrame:
    """The first runs of each (name, cell, count); an error names any that are missing."""
    found, missing, wanted = [], [], list(wanted)
    store.judge([cell for _, cell, _ in wanted if cell.own_parts])
    for name, cell, runs in wanted:
        about, records = store.load(cell)
        if len(records) < runs and (clone := store.baseline) and clone.lends(cell):
            about, records = clone.load(cell)
        if len(records) < runs:
            missing.append(f"runs {len(records) + 1}-{runs} of {cell}, budget {cell.budget}")
        found.append(({"algorithm": name}, about, records[:runs]))
    if missing:
        more = [f"and runs of {len(missing) - 5} more cells"] * (len(missing) > 5)
        raise MissingRunsError(
            "\n  ".join([f"{store.folder} lacks", *missing[:5], *more])
            + "\nThey were never computed, or their code has changed since. A clone of shadebook's "
            "repository has the runs of all its studies: give its path as `baseline`, in the call "
            f"or the configuration. To compute them, run `{cure}`."
        )
    return _frame(found)


def _frame(cells: Iterable[tuple[About, About, Records]], *more: str) -> pd.DataFrame:
    """From each cell's labels, description and runs. `more` are further keys of the description."""
    found = list(cells)
    if not found:
        raise MissingRunsError("there are no runs; `snakemake` computes them")
    _, described, records = zip(*found, strict=True)
    keys = "suite", "function", "dim", "budget", *more
    frame = pd.DataFrame(
        labels | {key: about[key] for key in keys} | _own_labels(about)
        for labels, about, _ in found
    )
    frame = frame.loc[frame.index.repeat([len(runs) for runs in records])].reset_index(drop=True)
    frame["run"] = np.concatenate(list(map(_numbers, described, records)))
    for field in "seed", "error", "evals", "outside", "uncounted":
        frame[field] = np.concatenate([runs[field] for runs in records])
    if "violation" in frame:  # the store has an infeasible run's rank in place of its error
        frame["violation"] = violation_of(frame["error"].where(frame["violation"] == 0, 0))
        frame["error"] = frame["error"].mask(frame["violation"] > 0, np.inf)
    frame["curve"], frame["official"] = zip(*chain(*map(_curves, described, records)), strict=True)
    return frame


def _own_labels(about: About) -> About:
    """A user's problem goes by its name."""
    labels: About = {"violation": 0.0} if about.get("constrained") else {}
    if "problem" not in about:
        return labels
    optimum = np.nan if about["optimum"] is None else about["optimum"]
    return {"suite": OWN, "function": about["problem"], "optimum": optimum} | labels


def _numbers(about: About, records: Records) -> Ints:
    """A run on an instance goes by the instance's number."""
    if "instances" not in about:
        return records["run"]
    return np.array([instance_of(about["instances"], run) for run in records["run"]], np.int64)


def _curves(about: About, records: Records) -> Iterable[tuple[Floats, Floats]]:
    """Each run's errors at each 1% of the budget, and at its competition's checkpoints.

    They are NaN at any checkpoint that the file does not have.
    """
    stored = np.array(about["checkpoints"])

    def at(wanted: Ints) -> Floats:
        places = stored.searchsorted(wanted).clip(max=len(stored) - 1)
        return np.where(stored[places] == wanted, records["curve"][:, places], np.nan)

    official = official_checkpoints(about["suite"], about["dim"], about["budget"])
    return zip(at(percents(about["budget"])), at(official), strict=True)
