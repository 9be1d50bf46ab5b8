"""The jobs that compute runs. Each takes a share of a study's cells and leaves a receipt."""

import json
import os
import time
from functools import cache
from itertools import product
from pathlib import Path

from shadebook import problems
from shadebook._base.source import digest
from shadebook.algorithms import _outsiders
from shadebook.algorithms._own import OwnMethod
from shadebook.experiments.project import REPEATED, Project
from shadebook.store.cell import Cell
from shadebook.store.code import library_code
from shadebook.store.files import StoreError
from shadebook.store.probes import short_run
from shadebook.store.states import commands, require_known
from shadebook.workflow.progress import say

_REPORT_EVERY = 15.0  # seconds
_MARGIN = 15  # of a time limit over the usual cost, for dear methods and slow nodes


def share(project: Project, study: str, job: int) -> list[tuple[Cell, int]]:
    """The cells of job 1, 2, ..., with their run counts. Dealt in turn, so that jobs cost alike."""
    return _cells(project, study)[job - 1 :: project.jobs]


@cache
def _cells(project: Project, study: str) -> list[tuple[Cell, int]]:
    return list(project.study(study).cells().items())


def minutes(project: Project, study: str, job: int) -> int:
    """A generous time limit for a job that finds none of its runs stored."""
    seconds = sum(runs * cell.seconds for cell, runs in share(project, study, job))
    return 10 + round(_MARGIN * seconds / 60)


def receipt(project: Project, study: str, job: int | str) -> Path:
    return project.work / "receipts" / study / f"{job}.json"


def plan_digest(project: Project, study: str) -> str:
    """Changes when the study's jobs may have something to compute, and not otherwise."""
    cells = _cells(project, study)
    codes = {f"{code.files} {code.digest}" for cell, _ in cells for code in library_code(cell)}
    sizes = (f"{cell} {cell.budget} {cell.base_seed} {cell.instance} {n}" for cell, n in cells)
    return digest(*sorted(codes), *sizes, str(project.jobs))


def check_store(project: Project) -> None:
    """Before any job: tell what has changed, and stop at what is unknown."""
    try:
        require_known(project.store, project.cells(), *commands(project.flags))
    except StoreError as error:
        raise SystemExit(str(error)) from None
    os.environ[REPEATED] = str(project.runs)
    # A job runs again if a user's runs now lie in another file,
    for study, job in product(project.studies(), range(1, project.jobs + 1)):
        own = [project.store.path(c) for c, _ in share(project, study.name, job) if c.own_parts]
        if own and (path := receipt(project, study.name, job)).exists():
            text = path.read_text()
            if not all(file.relative_to(project.runs).as_posix() in text for file in own):
                path.unlink()
    # or if a file that it vouched for has gone, or has shrunk.
    for path in (project.work / "receipts").glob("*/*.json"):
        try:
            sizes = json.loads(path.read_bytes()).items()
            holds = all((project.runs / name).stat().st_size >= size for name, size in sizes)
        except (OSError, ValueError):
            holds = False
        if not holds:
            path.unlink(missing_ok=True)


def compile_kernels(project: Project) -> None:
    """Fill Numba's cache once, so that the jobs which follow do not each compile."""
    problems.warm_up()
    ours = (cell for cell in project.cells() if not isinstance(cell.method, OwnMethod))
    for method, settings in {(cell.method, cell.settings) for cell in ours}:
        if method not in _outsiders.METHODS:
            short_run(method, settings, 2, 2000)


def compute(project: Project, study: str, job: int) -> None:
    cells = share(project, study, job)
    name = f"{study}, job {job} of {project.jobs}"
    stored = project.store.adopt(dict(cells))
    lacking = [(cell, runs) for cell, runs in cells if stored[cell] < runs]
    computed, reported = 0, time.monotonic()
    for done, (cell, runs) in enumerate(lacking, start=1):
        computed += project.store.complete(cell, runs)
        if time.monotonic() - reported > _REPORT_EVERY:
            say(f"  {name}: {done} of {len(lacking)} cells; the last was {cell}")
            reported = time.monotonic()
    if computed:
        say(f"  {name}: computed {computed} runs, and kept {sum(n for _, n in cells) - computed}")

    files = (project.store.path(cell) for cell, _ in cells)
    sizes = {file.relative_to(project.runs).as_posix(): file.stat().st_size for file in files}
    path = receipt(project, study, job)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(sizes))


void_stale_receipts = check_store  # its name in the Snakefile of the first release
