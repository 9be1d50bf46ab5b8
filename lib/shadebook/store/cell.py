"""A cell: one algorithm, with its settings, on one problem."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from shadebook._base.source import digest
from shadebook._base.types import Ints
from shadebook._base.user_code import name_of
from shadebook.algorithms._method import Method, Settings
from shadebook.algorithms._own import OwnMethod
from shadebook.optimize.constraints import Constraints, stated_by
from shadebook.optimize.own_problems import OwnProblem
from shadebook.problems import DataError, Problem, instance, problem
from shadebook.problems.checkpoints import stored_checkpoints
from shadebook.problems.suites.bbob import instance_of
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

    def __post_init__(self) -> None:
        self.method.require_dimension(self.dim)

    def __str__(self) -> str:
        where = self.own.name if self.own else f"{self.suite} F{self.function}"
        return f"{self.algorithm} on {where} at {self.dim}-D"

    @property
    def algorithm(self) -> str:
        return f"{self.method.name}{self.settings.changes() or ''}"

    @property
    def problem(self) -> Problem:
        """That of the first run."""
        return self.task(1)

    @property
    def instance(self) -> str:
        if self.own:
            return self.own.instance
        if self.instances:
            first, *others = self.instances
            return f"from{first}" + f"-{digest(str(others))}" * bool(others)
        return _instance(self.suite, self.data_dir)

    @property
    def own_parts(self) -> list[Any]:
        """The user's own algorithm and objective, where the cell has them."""
        algorithm = [self.method.function] if isinstance(self.method, OwnMethod) else []
        return [*algorithm, self.own.objective] if self.own else algorithm

    @property
    def origin(self) -> str:
        """Tells a user's functions from others of their names, whatever is edited in them."""
        algorithm = name_of(self.method.function) if isinstance(self.method, OwnMethod) else ""
        return digest(algorithm, self.own.origin if self.own else "")

    @property
    def objective_seconds(self) -> float:
        """What a run spends in a user's own objective."""
        return self.budget * self.own.seconds if self.own else 0.0

    @property
    def checkpoints(self) -> Ints:
        return np.array(self.recorded or stored_checkpoints(self.suite, self.dim, self.budget))

    @property
    def seconds(self) -> float:
        return self.objective_seconds + self.usual_seconds

    @property
    def usual_seconds(self) -> float:
        """Roughly what our code costs in a run. Methods differ by a factor of three either way."""
        is_real = self.suite in ("cec2011", "gtop", "fits")
        return 1e-6 * self.budget * (15 if is_real else 0.4 + self.dim / 100)

    def as_in(self, about: Mapping[str, Any]) -> "Cell":
        """With the checkpoints of a file, which further runs must have too."""
        return replace(self, recorded=tuple(about["checkpoints"]))

    def seed(self, run: int) -> int:
        return seed_of(self.base_seed, self.suite, self.function, self.dim, self._number(run))

    def compute(self, runs: Iterable[int]) -> Records:
        """A record for each of the run numbers."""
        runs, checkpoints = list(runs), self.checkpoints
        records = np.empty(len(runs), record_type(len(checkpoints)))
        for row, run in enumerate(runs):
            records[row : row + 1] = record_runs(
                self.method, self.settings, self.task(run), self.budget, self.base_seed,
                [self._number(run)], checkpoints,
            )  # fmt: skip
        records["run"] = runs
        return records

    def _number(self, run: int) -> int:
        """A run on an instance goes by the instance's number, wherever it stands in its cell."""
        return instance_of(self.instances, run) if self.instances else run

    def task(self, run: int) -> Problem:
        which = {"instance": self._number(run)} if self.instances else {}
        if self.own:
            return self.own
        build = problem if self.suite == "bbob-noisy" else _problem  # so that its noise repeats
        found = build(self.suite, self.function, self.dim, data_dir=self.data_dir, **which)
        if limits := Constraints.of(stated_by(found), self.dim, 0.0, True):
            return replace(found, evaluate=lambda x: limits.rows(found.evaluate(x), x))
        return found


def unevaluable(cells: Iterable[Cell]) -> dict[tuple[str, int], DataError]:
    """The suites and functions among these that this machine cannot evaluate, and why."""
    lacking = {}
    for key, cell in {(cell.suite, cell.function): cell for cell in cells}.items():
        try:
            _ = cell.problem
        except DataError as error:
            lacking[key] = error
    return lacking
