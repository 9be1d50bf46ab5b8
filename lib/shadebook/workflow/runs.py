"""The jobs that compute runs. Each takes a share of a study's cells and leaves a receipt."""

import json
import sys
import time
from functools import cache
from pathlib import Path

from shadebook import problems
from shadebook._source import digest
from shadebook.experiments.cell import Cell
from shadebook.experiments.project import Project
from shadebook.experiments.revision import code_of, probe

_REPORT_EVERY = 15.0  # seconds
_REAL_WORLD = 500  # microseconds for an evaluation; the slowest problem takes 200


def share(project: Project, study: str, job: int) -> list[tuple[Cell, int]]:
    """The cells of job 1, 2, ..., with their run counts. Dealt in turn, so that jobs cost alike."""
    return _cells(project, study)[job - 1 :: project.jobs]


@cache
def _cells(project: Project, study: str) -> list[tuple[Cell, int]]:
    return list(project.study(study).cells().items())


def minutes(project: Project, study: str, job: int) -> int:
    """A generous time limit for a job that finds none of its runs stored."""
    microseconds = sum(
        runs * cell.budget * (_REAL_WORLD if cell.suite == "cec2011" else 5 + cell.dim / 5)
        for cell, runs in share(project, study, job)
    )
    return 10 + round(microseconds / 60e6)


def receipt(project: Project, study: str, job: int | str) -> Path:
    return project.work / "receipts" / study / f"{job}.json"


def plan_digest(project: Project, study: str) -> str:
    """Changes when the study's jobs may have something to compute, and not otherwise."""
    lines = {
        f"{variant.method.name} {variant.settings.changes()} {code_of(variant.method)} "
        f"{case.suite.name} {problems.instance(case.suite.name, case.data_dir)} {case.dim} "
        f"{case.functions} {case.runs_of(variant.title)} {case.budget} {case.base_seed}"
        for case in project.study(study).cases
        for variant in case.variants
    }
    return digest(*sorted(lines), str(project.jobs))


def void_stale_receipts(project: Project) -> None:
    """Have a job run again if a file that it vouched for has gone, or has shrunk."""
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
    _say("Compiling the kernels. This takes a minute or two, once.")
    problems.warm_up()
    for method in {cell.method for study in project.studies() for cell in study.cells()}:
        probe(method, method.configure(), 2)


def compute(project: Project, study: str, job: int) -> None:
    cells = share(project, study, job)
    name = f"{study}, job {job} of {project.jobs}"
    computed, reported = 0, time.monotonic()
    for done, (cell, runs) in enumerate(cells, start=1):
        computed += project.store.complete(cell, runs)
        if time.monotonic() - reported > _REPORT_EVERY:
            _say(f"{name}: {done} of {len(cells)} cells; the last was {cell}")
            reported = time.monotonic()
    _say(f"{name}: computed {computed} runs, and kept {sum(n for _, n in cells) - computed}")

    files = (project.store.path(cell) for cell, _ in cells)
    sizes = {file.relative_to(project.runs).as_posix(): file.stat().st_size for file in files}
    path = receipt(project, study, job)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(sizes))


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
