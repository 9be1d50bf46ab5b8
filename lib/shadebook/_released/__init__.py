"""What keeps the inner names working that released projects import. docs/api.md lists them."""

import sys
from functools import cache, partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from types import ModuleType
from typing import Any

from shadebook._base import source

# The module of `analysis` that a name was in, its home now, and the names. A file is beside the
# notebooks, and a home that starts with a dot is here.
ALIASES = """
arenas          league_arenas.py        mean_ranks who_wins_where
beside          paper_plots.py          places ranks records
claims          verdicts.claims         Readings counted
contests        statistics.ranks        places
contests        .claims                 leads
findings        verdicts.numbers        matches_table near_record place_of takes_place
findings        .claims                 ahead behind
firmness        .claims                 UNDECIDED outcomes
league          display.plots           critical_difference critical_differences
league          statistics.u_score      league_table u_scores
learning        marlwcma_learning.py    decisions habits plot_actions q_table
orderings       bibsde_steps.py         halfway replaced steps unsolved
orderings       .claims                 beats_all_but leads_ranking
plots           display.plots           ablation convergence performance_profiles
plots           paper_plots.py          adaptation
plots           display.plots           runtime_ecdfs
printed_counts  marlwcma_tables.py      ABSENT BY_MEANS PrintedCounts with_published_means
profiles        statistics.profiles     all_costs error_costs evaluation_costs profile
profiles        statistics.profiles     runtime_ecdf
prose           display.prose           as_text checked listed p_value
prose           .claims                 support
published       statistics.published    agreement read_published
render          display.render          Table
statistics      statistics.comparisons  ALPHA LOSS TIE WIN across_functions compare corrected
statistics      statistics.comparisons  count_marks win_tie_loss
statistics      statistics.ranks        friedman
statistics      statistics.samples      describe scores
statistics      .claims                 plain_and_holm
style           display.style           panels shared_legend
tables          display.tables          numbered records side_by_side spans standings
tables          .claims                 differences
verdicts        .claims                 Claim VERDICTS beats by_record more_wins verdict_table
verdicts        .claims                 read_verdicts
"""
HOMES: dict[str, dict[str, str]] = {}
for _old, _home, *_names in map(str.split, ALIASES.strip().splitlines()):
    HOMES.setdefault(_old, {}).update(dict.fromkeys(_names, _home))


def install() -> None:
    """Imports nothing heavy: a name's home is loaded when the name is asked for."""
    sys.modules["shadebook._source"] = source  # where the first release's Snakefile looks for it
    package = import_module("shadebook.analysis")
    for old, where in HOMES.items():
        name = f"{package.__name__}.{old}"
        if not find_spec(name):
            sys.modules[name] = module_from_spec(ModuleSpec(name, None))
            sys.modules[name].__file__ = __file__
        module = import_module(name)
        vars(module)["__getattr__"] = partial(_find, name, where)
        setattr(package, old, module)


def _find(module: str, where: dict[str, str], name: str) -> Any:
    if name not in where:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return getattr(_load(where[name]), name)


@cache
def _load(home: str) -> ModuleType:
    if not home.endswith(".py"):
        return import_module(home if home[0] == "." else f"shadebook.analysis.{home}", __name__)
    # A released project lacks the file, so it is that which `shadebook init` would write.
    packed = source.PACKAGE / "_project"
    file = (packed if packed.exists() else source.PACKAGE.parents[1]) / "notebooks" / home
    spec = spec_from_file_location(f"{__name__}.{file.stem}", file)
    assert spec and spec.loader
    module = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
