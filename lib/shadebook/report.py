"""What a notebook holds: a study's results, and a way to show and keep its tables and plots."""

import inspect
import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd
from IPython.display import Image, Markdown, display
from matplotlib.figure import Figure

from shadebook.analysis import published, tables
from shadebook.analysis.render import Table
from shadebook.analysis.style import add_caption, png, png_and_pdf
from shadebook.experiments.frames import read_cells
from shadebook.experiments.own_runs import run
from shadebook.experiments.project import Project
from shadebook.experiments.study import Case, Variant


@dataclass(frozen=True)
class Results:
    """A case of a study with its runs, in which algorithms go by their titles."""

    project: Project
    case: Case
    given: pd.DataFrame | None = None

    @cached_property
    def runs(self) -> pd.DataFrame:
        if self.given is not None:
            return self.given
        wanted = ((v.title, cell, self.case.runs_of(v.title)) for v, cell in self.case.cells())
        return read_cells(self.project.store, wanted, self.project.command)

    @property
    def reference(self) -> str:
        return self.case.variants[0].title

    @property
    def known_optimum(self) -> bool:
        return self.case.suite.optimum(self.case.functions[0]) is not None

    def of(self, *algorithms: str) -> pd.DataFrame:
        """The runs of these algorithms, in this order."""
        titles = [variant.title for variant in self.case.variants]
        if unknown := set(algorithms) - set(titles):
            raise ValueError(f"{self.case.name} has no {sorted(unknown)}, only {titles}")
        return pd.concat(self.runs[self.runs["algorithm"] == name] for name in algorithms)

    def published(self, algorithm: str) -> pd.DataFrame:
        """The published figures that the study names for `algorithm` on these problems."""
        case = self.case
        table = published.read_published(self.project.published, case.published[algorithm])
        problems = {(cell.suite, cell.function, cell.dim) for _, cell in case.cells()}
        return table[table.set_index(["suite", "function", "dim"]).index.isin(problems)]

    def agreement(self, algorithm: str) -> pd.DataFrame:
        """For each function, our mean and SD beside the published ones, and whether they agree."""
        return published.agreement(self.of(algorithm), self.published(algorithm))

    def agreements(self) -> pd.DataFrame:
        """How many functions agree, for each algorithm with published figures.

        The others are listed under `misses`, or under `flagged` where a huge SD hides a wide gap.
        """
        rows = {}
        for algorithm, source in self.case.published.items():
            if len(self.published(algorithm)):
                table = tables.numbered(self.agreement(algorithm))
                agrees, flagged = table["agrees"], table["flagged"]
                lists = (", ".join(table.index[each]) for each in (~agrees & ~flagged, flagged))
                rows[algorithm] = source.partition("/")[0], agrees.sum(), len(table), *lists
        columns = ["source", "agree", "of", "misses", "flagged"]
        return pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("algorithm")


class Report:
    """`config` replaces keys of config/config.yaml. With `save_as`, every table and plot that is
    shown is also written to that folder of the study's figures.
    """

    def __init__(
        self, study: str, config: Mapping[str, Any] | None = None, save_as: str | None = None
    ) -> None:
        self.project = Project(config)
        self.study = self.project.study(study)
        self.all = [Results(self.project, case) for case in self.study.cases]
        self._folder = self.project.figures / study / save_as if save_as else None

    @property
    def is_full(self) -> bool:
        """Whether every experiment has the paper's functions, runs and budget."""
        return all(results.case.is_full for results in self.all)

    def select(self, experiment: str) -> list[Results]:
        """An experiment's results, one for each of its dimensions at this scale."""
        if found := [results for results in self.all if results.case.experiment == experiment]:
            return found
        valid = ", ".join(dict.fromkeys(case.experiment for case in self.study.cases))
        raise ValueError(f"{self.study.name} has no experiment {experiment!r}; it has {valid}")

    def __getitem__(self, experiment: str) -> Results:
        """The results of an experiment that has one dimension."""
        found = self.select(experiment)
        if len(found) > 1:
            raise ValueError(f"{experiment} has several dimensions; `select` returns them all")
        return found[0]

    def wanting(self, plot: str) -> list[Results]:
        """The results whose experiment lists this kind of plot."""
        found = [results for results in self.all if plot in results.case.plots]
        if not found:
            self.say(f"No experiment of this study lists `{plot}` among its plots.")
        return found

    def ablate(
        self,
        like: Results,
        variants: Mapping[str, Mapping[str, Any]],
        functions: Sequence[int],
        runs: int = 10,
    ) -> Results:
        """Run the reference of `like` beside `variants`, which map titles to changes of options."""
        base = like.case.variants[0]
        options: dict[str, Mapping[str, Any]] = {base.title: {}, **variants}
        entries = {
            title: (base.method.name, base.settings.changes() | dict(changes))
            for title, changes in options.items()
        }
        case = replace(
            like.case, experiment="own", functions=tuple(functions), runs=runs, published={},
            other_runs={},
            variants=tuple(Variant.of(*entry, title) for title, entry in entries.items()),
        )  # fmt: skip
        frame = run(
            entries, case.suite.name, case.dim, functions, runs=runs, budget=case.budget,
            seed=case.base_seed, store=self.project.own_runs, data_dir=case.data_dir,
        )  # fmt: skip
        return Results(self.project, case, frame)

    def table(
        self,
        name: str | None,
        frame: pd.DataFrame,
        caption: str,
        of: Results | None = None,
        *,
        show: bool = True,
        **look: Any,
    ) -> None:
        """Show a table, and save it under `name`, if any. `of` adds the runs and the budget."""
        table = Table(frame, _caption(caption, of), **look)
        if self._folder and name:
            table.save(self._folder / name)
        if show:
            display(table)

    def comparison(self, name: str | None, of: Results, **look: Any) -> None:
        """The usual table of means, SDs and rank-sum marks."""
        table = tables.comparison_table(of.runs, of.reference, _caption("", of), of.known_optimum)
        look = {"bold": table.bold, "digits": table.digits} | look
        self.table(name, table.frame, table.caption, **look)

    def figure(
        self, name: str | None, figure: Figure, caption: str, of: Results | None = None
    ) -> None:
        """Show a plot with its caption written under it, and save it under `name`, if any."""
        add_caption(figure, _caption(caption, of))
        if self._folder and name:
            picture, document = png_and_pdf(figure)
            self._folder.mkdir(parents=True, exist_ok=True)
            (self._folder / f"{name}.png").write_bytes(picture)
            (self._folder / f"{name}.pdf").write_bytes(document)
        else:
            picture = png(figure)
        display(Image(picture, alt=name or "plot"))

    @staticmethod
    def say(markdown: str) -> None:
        """Show prose that was written from the numbers."""
        display(Markdown(inspect.cleandoc(markdown)))

    @staticmethod
    def heading(results: Results) -> None:
        dim = f", {results.case.dim}-D" if results.case.dim else ""
        text = "".join(
            c if c.isalnum() or c in " ,-" else f"&#{ord(c)};" for c in results.case.title
        )
        display(Markdown(f"## {text}{dim}"))

    @staticmethod
    def code(*parts: Callable[..., Any]) -> None:
        """Show the library's own source of these functions, kernels or classes."""
        sources = (inspect.getsource(getattr(part, "py_func", part)) for part in parts)
        display(Markdown("```python\n" + "\n\n".join(map(textwrap.dedent, sources)) + "```"))


def _caption(text: str, of: Results | None) -> str:
    if of is None:
        return text
    return " ".join([text, of.case.protocol, *of.case.suite.caveats(of.case.functions)]).strip()
