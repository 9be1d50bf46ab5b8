"""The states of many cells at once: finding them, telling of them, and acting on them."""

import sys
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from shadebook.optimize.workers import count_workers, shared_map, worker_pool
from shadebook.problems.wording import several
from shadebook.store.cell import Cell
from shadebook.store.files import read_runs
from shadebook.store.ledger import CHANGED, CONFIRMED, UNKNOWN
from shadebook.store.replay import cell_of
from shadebook.store.store import Store, UnknownRunsError
from shadebook.store.subjects import subjects

_WORTH_PROCESSES = 30.0  # seconds of probe runs


@dataclass
class Finding:
    """The cells that are in one state for one reason, with the runs that are wanted of them."""

    state: str
    name: str  # of an algorithm or a suite
    reason: str
    cells: dict[Cell, int] = field(default_factory=dict)
    places: set[tuple[int, str]] = field(default_factory=set)

    def __str__(self) -> str:
        count = several(len(self.cells), "cell")
        if self.state == CONFIRMED:
            return f"{self.state}: {self.name}, {count}"
        minutes = sum(runs * cell.seconds for cell, runs in self.cells.items()) / 60
        cost = f"{minutes / 60:.1f} CPU-hours" if minutes > 90 else f"{minutes:.1f} CPU-minutes"
        where = ", ".join(place for _, place in sorted(self.places))
        return (
            f"{self.state}: {self.name} ({where}) {self.reason}. "
            f"Recomputing {count} takes about {cost}."
        )


def survey(store: Store, wanted: Mapping[Cell, int], workers: int = -1) -> list[Finding]:
    """Cells that were never stored are left out, unless their standing is unknown."""
    _probe(store, wanted, count_workers(workers))
    findings: dict[tuple[str, str, str], Finding] = {}
    for cell, runs in wanted.items():
        subject, standing = max(
            store.standings(cell).items(),
            key=lambda pair: [CONFIRMED, CHANGED, UNKNOWN].index(pair[1].state),
        )
        state, reason = standing.state, standing.reason
        if state != UNKNOWN and not store.path(cell).exists():
            if not store.files(cell):
                continue
            state, reason = CHANGED, reason or "has only runs of other revisions"
        key = state, cell.suite if subject.is_problem else cell.method.name, reason
        finding = findings.setdefault(key, Finding(*key))
        finding.cells[cell] = runs
        finding.places.add(
            (cell.function, f"F{cell.function}") if subject.is_problem and not cell.own
            else (cell.dim, f"{cell.dim}-D")
        )  # fmt: skip
    return [findings[key] for key in sorted(findings)]


def require_known(
    store: Store, wanted: Mapping[Cell, int], keep: str, recompute: str, workers: int = -1
) -> None:
    """Tell what will be recomputed. Stop if anything is unknown, and give the two cures."""
    findings = survey(store, wanted, workers)
    for finding in findings:
        if finding.state == CHANGED:
            print(finding, file=sys.stderr, flush=True)
    if unknown := [str(finding) for finding in findings if finding.state == UNKNOWN]:
        raise UnknownRunsError("\n".join([*unknown, advice(store, keep, recompute)]))


def commands(flags: str) -> tuple[str, str]:
    """The two cures, as typed in a shell."""
    return f"shadebook runs keep {flags}", f"shadebook runs recompute {flags}"


def advice(store: Store, keep: str, recompute: str) -> str:
    return (
        f"Nothing shows whether those runs in {store.folder} are today's code's: a difference "
        "here may be this machine's rounding. Nothing has been computed or deleted.\n"
        f"  If the edit changes no result:  {keep}\n"
        f"  If it does, or may:             {recompute}"
    )


def decide(
    store: Store, wanted: Mapping[Cell, int], keep: bool, names: Collection[str] = ()
) -> list[Finding]:
    """Keep or retire the unknown runs: all, or those of some algorithms and suites."""
    unknown = [finding for finding in survey(store, wanted) if finding.state == UNKNOWN]
    for cell in (cell for finding in unknown for cell in finding.cells):
        for subject, standing in store.standings(cell).items():
            name = cell.suite if subject.is_problem else cell.method.name
            if standing.state == UNKNOWN and (not names or name in names):
                store.ledger.decide(subject, keep)
    return [finding for finding in unknown if not names or finding.name in names]


def stored_cells(store: Store, known: Iterable[Cell] = ()) -> dict[Path, tuple[Cell, int]]:
    """The cell and the run count of each file that today's code can speak for."""
    alike: dict[str, dict[object, Cell]] = defaultdict(dict)
    for cell in known:
        alike[cell.method.name][cell.settings, cell.data_dir, cell.own] = cell
    found = {}
    for path in store.paths():
        about, runs = read_runs(path)
        if rebuilt := cell_of(about, alike[about["method"]].values()):
            found[path] = rebuilt, len(runs)
    return found


def _probe(store: Store, cells: Iterable[Cell], workers: int) -> None:
    """Take the notes that judging will need, on all cores where that pays."""
    each_once = {subjects(cell)[0]: cell for cell in cells}
    asked = [cell for subject, cell in each_once.items() if store.ledger.in_question(subject)]
    if sum(cell.seconds - cell.objective_seconds for cell in asked) < _WORTH_PROCESSES:
        return
    message = f"The code was edited. Checking its behaviour in {len(asked)} probe runs."
    print(message, file=sys.stderr, flush=True)

    def note(index: int) -> None:
        Store(folder).ledger.behaviour(subjects(asked[index])[0])

    if workers > 1:
        folder = store.folder
        modules = {name for cell in asked for name in cell.modules}
        with worker_pool(workers, note, modules) as pool:
            list(shared_map(pool, range(len(asked))))
