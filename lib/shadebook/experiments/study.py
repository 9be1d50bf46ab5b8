"""Studies as their YAML files declare them, cut down to a scale."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import chdir
from dataclasses import dataclass, field
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import numpy as np

from shadebook.algorithms import find_method
from shadebook.algorithms._method import Method, Settings
from shadebook.algorithms._own import OwnMethod
from shadebook.experiments.config_files import ConfigError, check, read_yaml
from shadebook.experiments.designs import Levels, grid
from shadebook.optimize.own_problems import OwnProblem, OwnSuite
from shadebook.problems import Suite, suite, wording
from shadebook.problems.suites import bbob
from shadebook.store.cell import Cell

Algorithm = str | Callable[..., Any]
Entry = Algorithm | tuple[Algorithm, Mapping[str, Any]]

_REPLACES = {
    "grid": ("algorithms",),
    "algorithms": ("grid",),
    "problems": ("suite", "dims", "functions", "without", "instances", "budget_per_dim"),
    "suite": ("problems",),
    "instances": ("runs",),
    "budget": ("budget_per_dim",),
    "budget_per_dim": ("budget",),
}


@dataclass(frozen=True)
class Variant:
    """An algorithm with its settings, under the name that tables show."""

    title: str
    method: Method
    settings: Settings
    factors: Mapping[str, Any] = field(default_factory=dict, compare=False)  # its levels, in a grid

    @classmethod
    def of(
        cls,
        method: Algorithm,
        options: Mapping[str, Any] | None = None,
        title: str | None = None,
    ) -> "Variant":
        found = find_method(method)
        factors = options.factors if isinstance(options, Levels) else {}
        return cls(title or found.title, found, found.configure(options), factors)

    @property
    def name(self) -> str:
        """The method's name for its default settings, and otherwise the title."""
        is_default = not self.settings.changes() and not isinstance(self.method, OwnMethod)
        return self.method.name if is_default and not self.factors else self.title


def variants_of(algorithms: Mapping[str, Entry] | Iterable[Entry]) -> list[Variant]:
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


@dataclass(frozen=True)
class Case:
    """What one table shows: some algorithms, of which the first is the reference, on one suite.

    All problems have the same dimension, unless the suite fixes one for each function. A user's
    own also have their own budgets, of which `budget` is the limit.
    """

    experiment: str
    title: str
    variants: tuple[Variant, ...]
    suite: Suite
    dim: int | None
    functions: tuple[Any, ...]  # numbers, or the names of own problems
    runs: int
    budget: int
    full_size: tuple[int, int, int]  # the paper's functions, runs and budget
    base_seed: int
    data_dir: str | None
    published: Mapping[str, str]  # a variant's title -> "source/algorithm"
    plots: tuple[str, ...]
    other_runs: Mapping[str, int] = field(default_factory=dict)  # by title, where not `runs`
    not_run: tuple[str, ...] = ()  # the paper's rivals that are not among the variants
    instances: tuple[int, ...] = ()  # on BBOB, one for each run of the whole protocol
    per_dim: int = 0  # evaluations, where each function's dimension sets its budget

    def runs_of(self, title: str) -> int:
        return self.other_runs.get(title, self.runs)

    @property
    def name(self) -> str:
        """A stem for file names."""
        return self.experiment + (f"-D{self.dim}" if self.dim else "")

    @property
    def heading(self) -> str:
        return self.title + (f", {self.dim}-D" if self.dim else "")

    @property
    def has_full_budget(self) -> bool:
        return self.budget == self.full_size[2]

    @property
    def is_full(self) -> bool:
        return all(self.is_full_for(variant.title) for variant in self.variants)

    def is_full_for(self, title: str) -> bool:
        return (len(self.functions), self.runs_of(title), self.budget) == self.full_size

    @property
    def protocol(self) -> str:
        """The sentence that every table and plot carries."""
        where = self.suite.title + (f" at {self.dim}-D" if self.dim else "")
        if self.instances:
            most = max(self.runs_of(variant.title) for variant in self.variants)
            where += f", {wording.instances(self.instances[:most])}"
        runs = wording.several(self.runs, "run")
        text = f"{where}: {wording.several(len(self.functions), 'function')}, {runs}"
        varies = self.per_dim and not self.dim and self.has_full_budget
        text += f" of {f'{self.per_dim:,} D' if varies else wording.count(self.budget)} evaluations"
        if own := {cell.own: cell.budget for _, cell in self.cells() if cell.own}:
            each = ((task.name, task.dim, budget, task.optimum) for task, budget in own.items())
            text = f"{runs} on {wording.own_problems(each)}"
        if others := [f"{n} of {title}" for title, n in self.other_runs.items()]:
            text += f" ({', '.join(others)})"
        if self.is_full:
            return f"{text}."
        fewest = min(self.runs_of(variant.title) for variant in self.variants)
        ours = len(self.functions), fewest, self.budget
        sizes = zip(ours, self.full_size, ["functions", "runs", "evaluations"], strict=True)
        lacking = ", ".join(
            f"{wording.count(full)} {unit}" for size, full, unit in sizes if size != full
        )
        return f"{text}, below the paper scale's {lacking}."

    @property
    def absences(self) -> str:
        """The sentence that a ranking carries, if it lacks some of the paper's rivals."""
        return f"Without the paper's {', '.join(self.not_run)}." if self.not_run else ""

    def cells(self) -> Iterator[tuple[Variant, Cell]]:
        for variant in self.variants:
            for function in self.functions:
                if isinstance(self.suite, OwnSuite):
                    own = self.suite.problem(function)
                    yield variant, Cell(
                        variant.method, variant.settings, own.suite, own.function, own.dim,
                        min(own.budget, self.budget), self.base_seed, own=own,
                    )  # fmt: skip
                    continue
                dim = self.dim or self.suite.dim_of(function)
                yield variant, Cell(
                    variant.method, variant.settings, self.suite.name, function, dim,
                    min(self.budget, self.per_dim * dim or self.budget), self.base_seed,
                    self.data_dir, instances=bbob.series(self.instances),
                )  # fmt: skip


@dataclass(frozen=True)
class Study:
    name: str
    title: str
    notebook: str | None
    cases: tuple[Case, ...]
    reads: tuple[str, ...] = ()  # the studies whose tables its notebook needs

    def cells(self) -> dict[Cell, int]:
        """Each cell once, with the most runs that any case wants of it."""
        wanted: dict[Cell, int] = {}
        for case in self.cases:
            for variant, cell in case.cells():
                wanted[cell] = max(case.runs_of(variant.title), wanted.get(cell, 0))
        return wanted


def read_study(path: Path, config: Mapping[str, Any], root: Path) -> Study:
    declared = read_yaml(path)
    check(declared, "study", path)
    variants, own = {}, {}
    cases: list[Case] = []
    try:
        for title, variant in declared.get("variants", {}).items():
            place = f"variants: {title}"
            variants[title] = Variant.of(*_entry(variant, root), title)
        for name, problem in declared.get("problems", {}).items():
            place = "problems"
            own[name] = problem | {"objective": _imported(problem["objective"], root)}
            own[name] |= {"args": tuple(problem.get("args", ()))}
            own[name]["constraints"] = [
                each | {"fun": _imported(each["fun"], root)}
                for each in problem.get("constraints", ())
            ]
            OwnProblem.of(name, own[name])  # so that a mistake is reported at its place
        for name, experiment in declared["experiments"].items():
            place = f"experiments: {name}"
            asked = _with_defaults(experiment, declared.get("defaults", {}))
            if design := asked.get("grid"):
                fraction = design.get("fraction", False)
                entries = grid(_entry(design, root), fraction=fraction, **design["levels"])
                variants |= {each.title: each for each in variants_of(entries)}
                asked["algorithms"] = [*entries, *asked.get("algorithms", ())]
            cases += _cases(name, asked, variants, _problems(asked, own, root), config)
    except ValueError as error:
        raise ConfigError(f"{path}: {place}: {error}") from None
    title, reads = declared.get("title", path.stem), tuple(declared.get("reads", ()))
    return Study(path.stem, title, declared.get("notebook"), tuple(cases), reads)


def instances_of(problems: Suite, asked: Any, runs: int) -> tuple[int, ...]:
    """The instance of each run, if the suite has them. No `runs` means one on each of `asked`."""
    if not isinstance(problems, bbob.Bbob):
        if asked is not None:
            raise ValueError(f"only bbob has numbered instances, and {problems.name} has not")
        return ()
    numbers = bbob.listed_instances(range(1, runs + 1) if asked is None else asked)
    if runs > len(numbers):
        raise ValueError(f"each run takes an instance, so {len(numbers)} allow no {runs} runs")
    return numbers[: runs or None]


def _with_defaults(experiment: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    """Less those that its own keys take the place of."""
    replaced = {key for own in experiment for key in _REPLACES.get(own, ())}
    asked = {key: value for key, value in defaults.items() if key not in replaced} | {**experiment}
    if "instances" in asked:
        asked.setdefault("runs", len(bbob.listed_instances(asked["instances"])))
    check(asked, "whole experiment", "with the defaults")
    return asked


def _problems(asked: Mapping[str, Any], own: Mapping[str, Any], root: Path) -> Suite:
    if "problems" not in asked:
        return suite(asked["suite"])
    if extra := [key for key in _REPLACES["problems"] if key in asked]:
        raise ValueError(f"`problems` takes the place of {', '.join(extra)}; give one or the other")
    names, budget = asked["problems"], asked.get("budget") and int(asked["budget"])
    _require_among("problems", names, list(own))
    return OwnSuite({name: OwnProblem.of(name, own[name], budget, root) for name in names})


def _cases(
    name: str,
    asked: dict[str, Any],
    variants: Mapping[str, Variant],
    problems: Suite,
    config: Mapping[str, Any],
) -> Iterator[Case]:
    chosen = {key: variants.get(key) or Variant.of(key) for key in asked["algorithms"]}
    if len({variant.title for variant in chosen.values()}) < len(chosen):
        raise ValueError(f"an algorithm stands twice in {asked['algorithms']}")
    dims = asked.get("dims", problems.dims)
    functions = asked.get("functions", problems.functions)
    if isinstance(functions, str):
        functions = bbob.listed_instances(functions, "functions")
    _require_among("dims", dims, problems.dims)
    _require_among("functions", functions, problems.functions)
    _require_among("published", list(asked.get("published", {})), list(chosen))
    _require_among("limits", list(asked.get("limits", {})), list(config["scales"]))
    for limit in asked.get("limits", {}).values():
        _require_among("runs_of", list(limit.get("runs_of", {})), list(chosen))
    functions = [number for number in functions if number not in asked.get("without", ())]
    if not functions:
        raise ValueError("`without` leaves no function")

    scale = config["scale"]
    limits = config["scales"][scale] | asked.get("limits", {}).get(scale, {})
    most = min(len(functions), limits.get("functions", len(functions)))
    spread = np.linspace(0, len(functions) - 1, int(most)).round().astype(int)
    runs = int(min(asked["runs"], limits.get("runs", asked["runs"])))
    own = {chosen[key].title: min(n, asked["runs"]) for key, n in limits.get("runs_of", {}).items()}
    for dim in dims[: limits.get("dims")] or [None]:
        per_dim = int(asked.get("budget_per_dim", 0))
        budget = per_dim and per_dim * (dim or max(map(problems.dim_of, functions)))
        budget = int(budget or asked.get("budget") or problems.budget(dim))
        yield Case(
            experiment=name,
            title=asked.get("title", name),
            variants=tuple(chosen.values()),
            suite=problems,
            dim=dim,
            functions=tuple(functions[i] for i in spread),
            runs=runs,
            budget=int(min(budget, limits.get("budget", budget))),
            full_size=(len(functions), int(asked["runs"]), budget),
            base_seed=int(config["seed"]),
            data_dir=config.get(f"{problems.name}_data"),
            published={chosen[key].title: to for key, to in asked.get("published", {}).items()},
            plots=tuple(asked.get("plots", ())),
            other_runs={title: int(n) for title, n in own.items() if n != runs},
            not_run=tuple(asked.get("not_run", ())),
            instances=instances_of(problems, asked.get("instances"), int(asked["runs"])),
            per_dim=per_dim,
        )


def _entry(declared: Mapping[str, Any], root: Path) -> tuple[Algorithm, Mapping[str, Any]]:
    method = declared["method"]
    return _imported(method, root) if ":" in method else method, declared.get("options", {})


def _imported(reference: str, root: Path) -> Callable[..., Any]:
    """The function that "module:function" names, in the project's folder or installed."""
    if str(root) not in sys.path:
        sys.path.append(str(root))
    try:
        with chdir(root):  # where its module expects to find its files
            return resolve_name(reference)
    except (ImportError, AttributeError) as error:
        raise ValueError(f"cannot load {reference} from {root}: {error}") from None


def _require_among(key: str, given: Sequence[Any], valid: Sequence[Any]) -> None:
    if wrong := [item for item in given if item not in valid]:
        raise ValueError(f"{key} has {wrong}, but may only have {list(valid)}")
