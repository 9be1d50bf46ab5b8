"""The documentation's table of algorithms, written from the stored standard runs."""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from shadebook.algorithms import find_method, methods
from shadebook.algorithms._method import Method
from shadebook.experiments.frames import MissingRunsError
from shadebook.experiments.project import Project
from shadebook.experiments.study import Case
from shadebook.report import Results

_HEAD = """\
<!-- Written by `snakemake agreement` from data/runs. Do not edit. -->

# Agreement with published figures

On how many functions our mean [agrees](statistics.md#when-two-results-agree) with a published one,
at the published budget. [`data/published`](../data/published/README.md) credits the figures, and
the pages on the [algorithms](algorithms.md) discuss the misses. A *flagged* mean passes the test
only through a huge SD, and is not counted as agreeing.

| Algorithm | Source | Run as | Checked against | Runs | Agree | Misses | Flagged |
|---|---|---|---|---:|---:|---|---|
"""


def page(project: Project) -> str:
    checks: dict[str, dict[str, None]] = defaultdict(dict)  # without repeats, in order
    for study in project.studies():
        for case in study.cases:
            for name, row in _checks(project, case):
                checks[name][row] = None
    lines = []
    for method in map(find_method, methods()):
        rows = checks[method.name] or [" | We have no published figures to check | | | | "]
        heads = [f"{method.title} | {_citation(method)}", *[" | "] * (len(rows) - 1)]
        lines += [f"| {head} | {row} |\n" for head, row in zip(heads, rows, strict=True)]
    return _HEAD + re.sub(" +", " ", "".join(lines))


def _checks(project: Project, case: Case) -> Iterator[tuple[str, str]]:
    for variant in case.variants:
        if variant.title not in case.published:
            continue
        source = case.published[variant.title]
        alone = replace(case, variants=(variant,), published={variant.title: source})
        if not (functions := tuple(Results(project, alone).published(variant.title)["function"])):
            continue
        run_as = variant.title.removeprefix(variant.method.title).strip() or "default"
        against = f"`{source.partition('/')[0]}`, `{case.suite.name}` at {case.dim}-D"
        try:
            found = Results(project, replace(alone, functions=functions)).agreements().iloc[0]
        except MissingRunsError:
            outcome = " | not yet run | | "
        else:
            counts = f"{case.runs_of(variant.title)} | {found['agree']} of {found['of']}"
            outcome = f"{counts} | {found['misses']} | {found['flagged']}"
        yield variant.method.name, f"{run_as} | {against} | {outcome}"


def _citation(method: Method) -> str:
    """The sentence that opens the second paragraph of the method's file."""
    files = (sys.modules[name] for name in list(sys.modules) if name.startswith("shadebook."))
    module = next(file for file in files if getattr(file, "METHOD", None) is method)
    paragraph = " ".join((module.__doc__ or "").split("\n\n")[1].split())
    return re.split(r"(?<=\d{4})\.(?: |$)", paragraph)[0]
