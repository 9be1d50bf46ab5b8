"""A cell: one algorithm, with its settings, on one problem."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from shadebook._base.source import digest
from shadebook._base.types import Ints
from shadebook.algorithms._method import Method, Settings
from shadebook.optimize.own_problems import OwnProblem
from shadebook.problems import DataError, Problem, instance, problem
from shadebook.problems.checkpoints import stored_checkpoints
from shadebook.problems.suites.bbob import instance_of
from shadebook.store.probes import glance_at
from shadebook.store.record import Records, record_runs, record_type, seed_of

_problem, _instance = lru_cache(8)(problem), lru_cache(instance)


@dataclass(frozen=True)
class Cell:
    """Everything that decides a run's outcome, but for the run's number."""

    method: Method
    settings: Settings
    suite: str
    function: int
    dim: int
    budget: int
    base_seed: int
    data_dir: str | None = None
    recorded: tuple[int, ...] = field(default=(), compare=False)  # checkpoints, if not the usual
    own: OwnProblem | None = None
    instances: tuple[int, ...] = ()  # on BBOB, the `series` that gives each run its instance

    def __str__(self) -> str:
        where = self.own.name if self.own else f"{self.suite} F{self.function}"
        return f"{self.algorithm} on {where} at {self.dim}-D"

    @property
    def algorithm(self) -> str:
        return f"{self.method.name}{self.settings.changes() or ''}"

    @property
    def problem(self) -> Problem:
        """That of the first run."""
        return self._task(1)

    @property
    def instance(self) -> str:
        if self.own:
            return self.own.instance
        if self.instances:
            first, *others = self.instances
            return f"from{first}" + f"-{digest(str(others))}" * bool(others)
        return _instance(self.suite, self.data_dir)

    @property
    def modules(self) -> frozenset[str]:
        """The user's own, whose code must go along to another process."""
        return frozenset().union(*(getattr(x, "modules", ()) for x in (self.method, self.own)))

    @property
    def objective_seconds(self) -> float:
        """What a run spends in a user's own objective."""
        return self.budget * glance_at(self.own).seconds if self.own else 0.0

    @property
    def checkpoints(self) -> Ints:
        return np.array(self.recorded or stored_checkpoints(self.suite, self.dim, self.budget))

    @property
    def seconds(self) -> float:
        """Roughly what a run costs. Methods differ from it by a factor of three either way."""
        return self.objective_seconds + 1e-6 * self.budget * (
            15 if self.suite == "cec2011" else 0.4 + self.dim / 100
        )

    def seed(self, run: int) -> int:
        return seed_of(self.base_seed, self.suite, self.function, self.dim, self._number(run))

    def compute(self, runs: Iterable[int]) -> Records:
        """A record for each of the run numbers."""
        runs, checkpoints = list(runs), self.checkpoints
        records = np.empty(len(runs), record_type(len(checkpoints)))
        for row, run in enumerate(runs):
            records[row : row + 1] = record_runs(
                self.method, self.settings, self._task(run), self.budget, self.base_seed,
                [self._number(run)], checkpoints,
            )  # fmt: skip
        records["run"] = runs
        return records

    def _number(self, run: int) -> int:
        """A run on an instance goes by the instance's number, wherever it stands in its cell."""
        return instance_of(self.instances, run) if self.instances else run

    def _task(self, run: int) -> Problem:
        which = {"instance": self._number(run)} if self.instances else {}
        return self.own or _problem(
            self.suite, self.function, self.dim, data_dir=self.data_dir, **which
        )


def unevaluable(cells: Iterable[Cell]) -> dict[tuple[str, int], DataError]:
    """The suites and functions among these that this machine cannot evaluate, and why."""
    lacking = {}
    for key, cell in {(cell.suite, cell.function): cell for cell in cells}.items():
        try:
            _ = cell.problem
        except DataError as error:
            lacking[key] = error
    return lacking
