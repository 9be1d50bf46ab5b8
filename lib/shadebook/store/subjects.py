"""The two things of which the store keeps revisions: a cell's algorithm, and its problem."""

import inspect
import json
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path

from shadebook import problems
from shadebook._base.source import code_digest, digest
from shadebook.algorithms._method import Method
from shadebook.algorithms._own import OwnMethod
from shadebook.store import probes, record
from shadebook.store.cell import Cell


@dataclass(frozen=True)
class Subject:
    ledger: str  # the file that lists its revisions, within the store
    key: str  # its line there
    code: str  # a digest of today's code
    declared: str  # a revision that its author gives it
    files: str  # a pattern for the files of its runs
    is_problem: bool
    behaviour: Callable[[], str] = field(compare=False)


def variant_folder(cell: Cell) -> str:
    changes = cell.settings.changes()
    return f"{cell.method.name}/{digest(json.dumps(changes)) if changes else 'default'}"


def suite_folder(cell: Cell) -> str:
    return f"{cell.suite}-{cell.instance}".removesuffix("-official")


def subjects(cell: Cell) -> tuple[Subject, Subject]:
    variant, suite = variant_folder(cell), suite_folder(cell)
    size, function = f"D{cell.dim}-b{cell.budget}", f"F{cell.function}-D{cell.dim}"
    own = isinstance(cell.method, OwnMethod)
    algorithm = Subject(
        ledger=f"{variant}/ledger.json",
        key=size,
        code=_own_code(cell) if own else _algorithm_code(cell.method),
        declared=str(cell.method.revision),
        files=f"{variant}/*/F*-{size}-*.npz",
        is_problem=False,
        behaviour=partial(
            probes.algorithm_behaviour, cell.method, cell.settings, cell.dim, cell.budget
        ),
    )
    if task := cell.own:  # as with their algorithm, a glance sees what no digest of code can
        seen = probes.glance_at(task).seen
        library = _code_of(inspect.getfile(type(task)), *task.library_files)
        code, declared = digest(library, task.revision, seen), task.revision
    else:
        code, declared = _problem_code(), str(problems.suite(cell.suite).revision(cell.function))
    problem = Subject(
        ledger=f"problems/{suite}.json",
        key=function,
        code=code,
        declared=declared,
        files=f"*/*/{suite}/{function}-*.npz",
        is_problem=True,
        behaviour=lambda: seen if task else probes.problem_behaviour(cell.problem),
    )
    return algorithm, problem


@cache
def _code_of(*files: str | Path) -> str:
    return code_digest(map(Path, files))


@cache
def _algorithm_code(method: Method) -> str:
    files = record.__file__, inspect.getfile(method.function), inspect.getfile(method.settings)
    return digest(_code_of(*files), method.function.__qualname__, str(method.revision))


def _own_code(cell: Cell) -> str:
    """No digest of a user's code sees every value that reaches it, so a short run is part of it."""
    method, asked = cell.method, (cell.settings, cell.dim, cell.budget)
    assert isinstance(method, OwnMethod)
    if asked not in method.glances:
        first, second = (probes.glance(method, *asked) for _ in range(2))
        if first != second:
            warnings.warn(
                f"{method.title} does not repeat with the same seed, so only its code can tell "
                "whether its stored runs are current. Draw random numbers from `rng` alone.",
                stacklevel=2,
            )
        method.glances[asked] = first if first == second else ""
    library = _code_of(record.__file__, inspect.getfile(OwnMethod), *method.library_files)
    return digest(library, str(method.revision), method.glances[asked])


@cache
def _problem_code() -> str:
    package = Path(problems.__file__)
    checksums = json.loads(package.with_name("checksums.json").read_bytes())
    return digest(_code_of(package), json.dumps(checksums))
