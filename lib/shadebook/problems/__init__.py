"""The benchmark problems: the CEC suites, and those of other packages.

Reading order: a table in `suites/`; `recipes.py`, the words it uses; `basic.py`, the formulae.
`plan.py` turns a recipe into steps, which the kernel in `evaluation.py` follows.

>>> rastrigin = problem("cec2017", 5, 10)
>>> rastrigin(rastrigin.shift)
500.0
"""

from shadebook._base.packages import DataError
from shadebook.problems.benchmark import Folder, Problem, Suite
from shadebook.problems.suites import (
    bbob,
    cec2011,
    cec2013,
    cec2014,
    cec2015,
    cec2017,
    cec2020,
    cec2022,
    packaged,
)

__all__ = ["SUITES", "DataError", "Problem", "Suite", "instance", "problem", "suite", "warm_up"]

SUITES: dict[str, Suite] = {
    each.name: each
    for each in (
        cec2011.SUITE,
        cec2013.SUITE,
        cec2014.SUITE,
        cec2015.SUITE,
        cec2017.SUITE,
        cec2020.SUITE,
        cec2020.REVISED,
        cec2022.SUITE,
        bbob.SUITE,
        *packaged.SUITES,
    )
}


def _named(name: str) -> Suite:
    if not isinstance(name, str) or name not in SUITES:
        raise ValueError(f"unknown suite {name!r}; choose from {', '.join(SUITES)}")
    return SUITES[name]


def suite(name: str) -> Suite:
    """A suite's functions, dimensions and budgets. Loads no data."""
    return _named(name)


def problem(
    suite: str,
    function: int,
    dim: int | None = None,
    *,
    data_dir: Folder | None = None,
    instance: int | None = None,
) -> Problem:
    """Function number `function` of `suite`, as the organisers number it, at dimension `dim`.

    The functions of cec2011 have one dimension each, so `dim` may be left out. For cec2015,
    `data_dir` names a folder of the organisers' kind to use instead of our seeded instance. For
    bbob, `instance` is the number of one, by default 1.
    """
    found = _named(suite)
    if instance is None:
        return found.problem(function, dim, data_dir=data_dir)
    if not isinstance(found, bbob.Bbob):
        raise ValueError(f"only bbob has numbered instances, and {suite} has not")
    return found.problem(function, dim, data_dir=data_dir, instance=instance)


def instance(suite: str, data_dir: Folder | None = None) -> str:
    """The `instance` of the suite's problems, without building one."""
    return _named(suite).instance(data_dir)


def warm_up() -> None:
    """Compile the kernel that all synthetic problems share, or load it from the cache."""
    sample = problem("cec2017", 1, 10)
    sample(sample.bounds.T)
