"""Replications of four differential-evolution papers, on compiled CEC benchmarks."""

from typing import TYPE_CHECKING, Any

from shadebook._minimize import minimize
from shadebook.algorithms import methods
from shadebook.problems import problem

if TYPE_CHECKING:
    from shadebook.experiments.frames import load_runs

__all__ = ["load_runs", "methods", "minimize", "problem"]


def __getattr__(name: str) -> Any:
    if name == "load_runs":  # it needs pandas, which a plain run should not wait for
        from shadebook.experiments.frames import load_runs

        return load_runs
    raise AttributeError(f"module 'shadebook' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
