"""`run`: a user's own experiment, on all cores, kept in a store of their own."""

import sys
from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Mapping
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
from tqdm import tqdm

from shadebook._base.checks import whole
from shadebook._base.source import require_unedited
from shadebook.experiments.config_files import NoProjectError
from shadebook.experiments.entries import as_entries, entry_problems, read_entries
from shadebook.experiments.frames import read_cells
from shadebook.experiments.project import Project
from shadebook.experiments.study import Variant, instances_of
from shadebook.optimize.own_problems import OwnProblem, OwnSuite
from shadebook.optimize.workers import count_workers, shared_map, worker_pool
from shadebook.problems import Suite
from shadebook.problems import suite as find_suite
from shadebook.problems.competitions import COMPETITIONS
from shadebook.problems.suites.bbob import series
from shadebook.store.cell import Cell
from shadebook.store.record import Records
from shadebook.store.states import decide, require_known
from shadebook.store.store import Store

Algorithm = str | Callable[..., Any]
Entry = Algorithm | tuple[Algorithm, Mapping[str, Any]]

DEFAULT_SEED, DEFAULT_RUNS = 2024, 25
_WORTH_PROCESSES = 2_000_000  # evaluations; fewer take less time than starting the workers


def run(
    algorithms: Mapping[str, Entry] | Iterable[Entry],
    suite: str | Mapping[str, Any],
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
) -> pd.DataFrame:
    """Run algorithms on a suite or on your own problems, and return a row for each run.

    Parameters
    ----------
    algorithms
        A list of entries, or a dict from titles to entries. An entry is a method's name, a
        function `algorithm(gate, rng)`, or a pair of either and its options.
    suite, dim, functions
        The problems. By default, all functions of the suite. In place of a suite's name, a dict
        from names to problems of your own: each is `(objective, bounds, budget, optimum)`, with or
        without the last two, or a dict with those keys and any of `dim`, `args` and `vectorized`.
        "cec2024", "cec2025" and "cec2026" give the runs of an entry, for `write_results`.
    runs, budget
        The runs on each function, and their evaluations; by default 25, of each problem's budget.
    seed
        The base seed; by default the project's, so that its stored runs serve as baselines.
    workers
        The number of processes; -1 is one for each core.
    store
        The folder that keeps the runs. By default `my-runs`, in the project's `data` or else here.
        Only what neither it nor the project holds is computed, and an interrupt loses no run that
        had finished in its turn.
    data_dir
        For cec2015, a folder with an organisers' instance.
    unknown
        What to do with stored runs that are neither confirmed nor changed; by default, to stop.
    instances
        For bbob, which has one run on each instance: their numbers. By default 1 to `runs`.
    """
    require_unedited()
    if unknown not in (None, "keep", "recompute"):
        raise ValueError(f'unknown must be "keep", "recompute" or None, not {unknown!r}')
    if entering := isinstance(suite, str) and suite in COMPETITIONS:
        suite, dim, functions = entry_problems(dim, functions)
    variants, count = _variants(algorithms), count_workers(workers)
    budget = None if budget is None else whole("budget", budget)
    problems = _problems(suite, dim, data_dir, budget)
    runs = None if runs is None else whole("runs", runs)
    numbered = instances_of(problems, instances, runs or (DEFAULT_RUNS if instances is None else 0))
    runs = len(numbered) or runs or DEFAULT_RUNS
    folder, donors, config = Path("my-runs").resolve(), [], {}
    with suppress(NoProjectError):
        project = Project()
        folder, donors, config = project.own_runs, project.all_stores(), project.config
    kept = Store(folder if store is None else Path(store).expanduser().resolve(), donors)
    seed = whole("seed", config.get("seed", DEFAULT_SEED) if seed is None else seed, least=0)
    data = data_dir or config.get(f"{problems.name}_data")

    numbers: Any = problems.functions if functions is None else dict.fromkeys(functions)
    if not numbers:
        raise ValueError("functions is empty")
    tasks = [problems.problem(number, dim, data_dir=data) for number in numbers]
    wanted = [
        (variant.title, Cell(
            variant.method, variant.settings, task.suite, task.function, task.dim,
            budget or task.budget, seed, data and str(data),
            own=task if isinstance(task, OwnProblem) else None, instances=series(numbered),
        ), runs)
        for variant in variants
        for task in tasks
    ]  # fmt: skip
    if entering:
        kept, wanted = as_entries(kept, wanted)
    cells = {cell: runs for _, cell, _ in wanted}
    if unknown:
        decide(kept, cells, keep=unknown == "keep")
    require_known(kept, cells, 'add unknown="keep"', 'add unknown="recompute"', count)
    _complete(kept, [kept.as_stored(cell) for cell in cells], runs, count)
    return (read_entries if entering else read_cells)(kept, wanted, "this call again")


def _problems(suite: Any, dim: int | None, data_dir: Any, budget: int | None) -> Suite:
    if isinstance(suite, str):
        return find_suite(suite)
    if not isinstance(suite, Mapping) or not suite or "objective" in suite:
        raise ValueError(
            "suite must be a suite's name, or a dict from names to your own problems, as in "
            f'{{"mine": (objective, bounds, budget)}}; not {suite!r}'
        )
    if dim is not None or data_dir is not None:
        raise ValueError("your own problems take no dim or data_dir here; each has its bounds")
    return OwnSuite({name: OwnProblem.of(name, each, budget) for name, each in suite.items()})


def _variants(algorithms: Mapping[str, Entry] | Iterable[Entry]) -> list[Variant]:
    if isinstance(algorithms, str) or callable(algorithms):
        algorithms = [algorithms]
    entries = (
        algorithms.items() if isinstance(algorithms, Mapping) else ((None, e) for e in algorithms)
    )
    variants = []
    for title, entry in entries:
        pair: Any = entry if isinstance(entry, tuple) and len(entry) == 2 else (entry, None)
        method, options = pair
        variants.append(Variant.of(method, options, None if title is None else str(title)))
    titles = [variant.title for variant in variants]
    if not titles or len(set(titles)) < len(titles):
        raise ValueError(f"each algorithm needs a title of its own, as a dict's keys; got {titles}")
    return variants


def _complete(store: Store, cells: list[Cell], runs: int, workers: int) -> None:
    todo = [
        (index, number)
        for index, cell in enumerate(cells)
        for number in range(store.adopt(cell, runs) + 1, runs + 1)
    ]
    if not todo:
        return
    finished: dict[int, list[Records]] = defaultdict(list)
    try:
        with closing(_computed(cells, todo, workers)) as results:
            progress = tqdm(results, total=len(todo), unit="run", file=sys.stdout)
            for record, (index, number) in zip(progress, todo, strict=True):
                finished[index].append(record)
                if number == runs:
                    store.extend(cells[index], np.concatenate(finished.pop(index)))
    finally:
        for index, records in finished.items():
            store.extend(cells[index], np.concatenate(records))


def _computed(
    cells: list[Cell], todo: list[tuple[int, int]], workers: int
) -> Generator[Records, None, None]:
    def compute(index: int, number: int) -> Records:
        return cells[index].compute([number])

    # A microsecond in a user's objective counts as one more of our evaluations.
    work = sum(cells[index].budget + 1e6 * cells[index].objective_seconds for index, _ in todo)
    if workers == 1 or work < _WORTH_PROCESSES:
        yield from (compute(*task) for task in todo)
        return
    modules = {name for cell in cells for name in cell.modules}
    with worker_pool(min(workers, len(todo)), compute, modules) as pool:
        yield from shared_map(pool, *zip(*todo, strict=True))
