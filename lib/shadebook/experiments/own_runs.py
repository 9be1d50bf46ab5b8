"""`run`: a user's own experiment, on all cores, kept in a store of their own."""

import sys
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import closing, suppress
from itertools import count, takewhile
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
from tqdm import tqdm

from shadebook._base.checks import whole
from shadebook._base.source import require_unedited
from shadebook._base.threads import one_thread
from shadebook.experiments.config_files import NoProjectError
from shadebook.experiments.entries import EntryCell, Wanted, read_entries
from shadebook.experiments.frames import read_cells, with_factors
from shadebook.experiments.project import Project
from shadebook.experiments.study import Entry, instances_of, variants_of
from shadebook.optimize.inside import ObservedGate
from shadebook.optimize.own_problems import OwnProblem, OwnSuite
from shadebook.optimize.workers import count_workers
from shadebook.problems import Suite
from shadebook.problems import suite as find_suite
from shadebook.problems.competitions import COMPETITIONS, DIM, FUNCTIONS, SUITE
from shadebook.problems.suites.bbob import series
from shadebook.store.cell import Cell
from shadebook.store.computing import computed
from shadebook.store.record import Records, target_of
from shadebook.store.states import decide, require_known
from shadebook.store.store import Store

DEFAULT_SEED, DEFAULT_RUNS = 2024, 25
_WORTH_SAVING = 0.1  # seconds of runs; saving takes about a twentieth of that


def run(
    algorithms: Mapping[str, Entry] | Iterable[Entry],
    suite: str | Mapping[str, Any] | Suite,
    dim: int | None = None,
    functions: Iterable[int | str] | None = None,
    *,
    runs: int | None = None,
    budget: int | None = None,
    seed: int | None = None,
    workers: int = -1,
    store: str | Path | None = None,
    data_dir: str | Path | None = None,
    unknown: Literal["keep", "recompute"] | None = None,
    instances: Iterable[int] | str | None = None,
    repeat: bool | None = None,
    baseline: str | Path | None = None,
    trace: bool = False,
) -> pd.DataFrame:
    """Run algorithms on a suite or on your own problems, and return a row for each run.

    Parameters
    ----------
    algorithms
        A list of entries, or a dict from titles to entries. An entry is a method's name, a
        function `algorithm(gate, rng)`, or a pair of either and its options. See also `grid`.
    suite, dim, functions
        The problems. By default, all functions of the suite. In place of a suite's name, a dict
        from names to problems of your own: each is `(objective, bounds, budget, optimum)`, with or
        without the last two, or a dict with those keys and any of `dim`, `args`, `vectorized`,
        `constraints` and `equality_tolerance`.
        "cec2024", "cec2025" and "cec2026" give the runs of an entry, for `write_results`.
    runs, budget
        The runs on each function, and their evaluations; by default 25, of each problem's budget.
    seed
        The base seed; by default the project's, so that its stored runs serve as baselines.
    workers
        The number of processes; -1 is one for each core.
    store
        The folder that keeps the runs. By default `my-runs`, in the project's `data` or else here.
        Only what neither it nor the project holds is computed, and runs are saved as they
        finish.
    data_dir
        For cec2015, a folder with an organisers' instance.
    unknown
        What to do with stored runs that are neither confirmed nor changed; by default, to stop.
    instances
        For bbob, which has one run on each instance: their numbers. By default 1 to `runs`.
    repeat
        Whether to repeat one stored run of each cell of your own code, to see that it still holds,
        and one of the workers' runs for each of your functions. By default the project's, or True.
    baseline
        A clone of shadebook's repository, whose stored runs are used and never written to. By
        default the project's.
    trace
        Whether to make each run once more, for a column `trace` of what goes on inside it.
    """
    require_unedited()
    if unknown not in (None, "keep", "recompute"):
        raise ValueError(f'unknown must be "keep", "recompute" or None, not {unknown!r}')
    if entering := isinstance(suite, str) and suite in COMPETITIONS:
        suite, dim = SUITE, DIM if dim is None else dim
        functions = FUNCTIONS if functions is None else functions
    variants, workers = variants_of(algorithms), count_workers(workers)
    budget = None if budget is None else whole("budget", budget)
    problems = _problems(suite, dim, data_dir, budget)
    runs = None if runs is None else whole("runs", runs)
    numbered = instances_of(problems, instances, runs or (DEFAULT_RUNS if instances is None else 0))
    runs = whole("runs", len(numbered) or runs or DEFAULT_RUNS)
    folder, lenders, config = Path("my-runs").resolve(), [], {}
    with suppress(NoProjectError):
        project = Project({} if repeat is None else {"repeat": bool(repeat)})
        folder, lenders, config = project.own_runs, project.all_stores(), project.config
    folder = folder if store is None else Path(store).expanduser().resolve()
    clone = Store.of_clone(config.get("baseline") if baseline is None else baseline, folder)
    others = [each for each in lenders if each.folder not in (folder, clone and clone.folder)]
    kept = Store(folder, others, config.get("repeat", repeat is None or bool(repeat)), clone)
    seed = whole("seed", config.get("seed", DEFAULT_SEED) if seed is None else seed, least=0)
    data = data_dir or config.get(f"{problems.name}_data")

    numbers: Any = problems.functions if functions is None else dict.fromkeys(functions)
    if not numbers:
        raise ValueError("functions is empty")
    tasks = [problems.problem(number, dim, data_dir=data) for number in numbers]
    wanted = [
        (variant.title, (EntryCell if entering else Cell)(
            variant.method, variant.settings, task.suite, task.function, task.dim,
            budget or task.budget, seed, data and str(data),
            own=task if isinstance(task, OwnProblem) else None, instances=series(numbered),
        ), runs)
        for variant in variants
        for task in tasks
    ]  # fmt: skip
    if entering:  # in a store of their own, since the same cells may have usual runs
        kept = Store(folder / "entries", repeat=kept.repeat)
    cells = {cell: runs for _, cell, _ in wanted}
    if unknown:
        decide(kept, cells, keep=unknown == "keep")
    require_known(kept, cells, 'add unknown="keep"', 'add unknown="recompute"', workers)
    _complete(kept, cells, workers)
    frame = (read_entries if entering else read_cells)(kept, wanted, "this call again")
    if trace:
        frame["trace"] = pd.Series(_traces(wanted, workers), dtype=object)
    return with_factors(frame, variants)


def _problems(suite: Any, dim: int | None, data_dir: Any, budget: int | None) -> Suite:
    if isinstance(suite, str | Suite):
        return find_suite(suite) if isinstance(suite, str) else suite
    if not isinstance(suite, Mapping) or not suite or "objective" in suite:
        raise ValueError(
            "suite must be a suite's name, or a dict from names to your own problems, as in "
            f'{{"mine": (objective, bounds, budget)}}; not {suite!r}'
        )
    if dim is not None or data_dir is not None:
        raise ValueError("your own problems take no dim or data_dir here; each has its bounds")
    return OwnSuite({name: OwnProblem.of(name, each, budget) for name, each in suite.items()})


def _complete(store: Store, cells: Mapping[Cell, int], workers: int) -> None:
    stored = store.adopt(cells, workers)
    as_stored = {cell: store.as_stored(cell) for cell in cells if stored[cell] < cells[cell]}
    todo = [(as_stored[c], n) for c in as_stored for n in range(stored[c] + 1, cells[c] + 1)]
    if not todo:
        return
    finished: dict[Cell, dict[int, Records]] = defaultdict(dict)  # and not yet stored
    unsaved: dict[Cell, float] = defaultdict(float)

    def save(cell: Cell) -> None:
        """A file holds runs 1 to n, so one that finished out of turn waits for those before it."""
        turn = takewhile(finished[cell].__contains__, count(stored[cell] + 1))
        if ready := [finished[cell].pop(number) for number in turn]:
            stored[cell], unsaved[cell] = store.extend(cell, np.concatenate(ready)), 0.0

    try:
        with closing(computed(todo, workers, store.repeat)) as results:
            progress = tqdm(results, total=len(todo), unit="run", file=sys.stdout)
            for (cell, number), record, seconds in progress:
                finished[cell][number] = record
                unsaved[cell] += seconds
                if (
                    unsaved[cell] > _WORTH_SAVING
                    or stored[cell] + len(finished[cell]) >= cells[cell]
                ):
                    save(cell)
    finally:
        for cell in finished:
            save(cell)


class _TracedCell(Cell):
    """Makes a stored run once more, to look inside it. Traces are not stored."""

    def compute(self, runs: Iterable[int]) -> Any:
        (run,) = runs
        task = self.task(run)
        ends: Any = {"target": target_of(task), "optimum": task.optimum, "tracing": True}
        gate = ObservedGate(task.evaluate, task.bounds, self.budget, **ends)
        with one_thread():
            self.method.run(gate, self.settings, self.seed(run))
        steps = pd.DataFrame([*gate.batches, *gate.traced] or {"evals": []})
        percent = np.ceil(100 * steps.pop("evals") / self.budget).rename("percent")
        means = steps.groupby(percent).mean(numeric_only=True)
        return means.reindex(pd.RangeIndex(1, 101, name="percent")).ffill()


def _traces(wanted: Wanted, workers: int) -> list[pd.DataFrame]:
    """For each run, the mean of each quantity in each 1% of the budget."""
    tasks: Any = [(_TracedCell(**vars(c)), n + 1) for _, c, runs in wanted for n in range(runs)]
    alone = any(cell.own_parts for cell, _ in tasks)  # nothing here could check the workers
    found = {task: trace for task, trace, _ in computed(tasks, 1 if alone else workers)}
    return [found[task] for task in tasks]
