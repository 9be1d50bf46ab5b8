"""Constraints in SciPy's forms, and the one number by which a method then ranks its points."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from shadebook._base.checks import numbers_in, real
from shadebook._base.types import Floats
from shadebook.problems import Problem

# The columns of a constrained point's row. Each further one is an inequality, held up to zero.
RANK, VALUE, MAXCV = 0, 1, 2
# Deb's rules as one number: a feasible value is at most this, and any other is far above it.
FEASIBLE = 1e100
_DICTS = {"eq": (0, 0), "ineq": (0, np.inf)}
_FORMS = "NonlinearConstraint, LinearConstraint, Bounds, or a dict with a `fun` and a `type`"


@dataclass(frozen=True)
class Constraints:
    parts: tuple[tuple[Any, ...], ...]  # a function, a matrix or None; its args; its two bounds
    tolerance: float  # of equalities
    vectorized: bool

    @classmethod
    def of(cls, given: Any, dim: int, tolerance: float, vectorized: bool) -> "Constraints | None":
        if given is None or isinstance(given, Constraints):
            return given
        parts = tuple(
            _part(c, dim) for c in (given if isinstance(given, list | tuple) else [given])
        )
        return cls(parts, real("equality_tolerance", tolerance, 0), vectorized) if parts else None

    @property
    def has_equality(self) -> bool:
        return any((lower == upper).any() for _, _, lower, upper in self.parts)

    def rows(self, values: Floats, points: Floats) -> Floats:
        """From the objective's `values` at `points`."""
        gaps, slack = [], []
        for fun, args, lower, upper in self.parts:
            found = self._values(fun, args, points)
            if len(lower) not in (1, found.shape[1]):
                raise ValueError(
                    f"a constraint has {len(lower)} bounds for {found.shape[1]} values"
                )
            lower, upper, _ = np.broadcast_arrays(lower, upper, found[0])
            for side, bound in (-1, lower), (1, upper):
                finite = np.isfinite(bound)
                gaps.append(side * (found[:, finite] - bound[finite]))
                slack.append(self.tolerance * (lower == upper)[finite])
        beyond = np.nan_to_num(np.hstack(gaps), nan=np.inf, posinf=np.inf, neginf=-np.inf)
        margins = beyond - np.concatenate(slack)
        with np.errstate(all="ignore"):  # by its logarithm, a violation counts at any scale
            violation = np.maximum(margins, 0).sum(axis=1)
            infeasible = FEASIBLE * (1000 + np.log(violation))
        ranks = np.where(violation > 0, infeasible, np.fmin(values, FEASIBLE))
        return np.column_stack([ranks, values, beyond.max(axis=1, initial=0), margins])

    def _values(self, fun: Any, args: tuple[Any, ...], points: Floats) -> Floats:
        if not callable(fun):
            return points if fun is None else np.array([fun @ point for point in points])
        own = points.copy()
        answer = fun(own, *args) if self.vectorized else [fun(point, *args) for point in own]
        found = numbers_in(answer, "a constraint")
        if found.shape[:1] != (len(points),):
            raise ValueError(
                f"with vectorized=True a constraint too gets a point in each row, and must return "
                f"a row for each, so {len(points)} here, not shape {found.shape}"
            )
        return found.reshape(len(points), -1)


def stated_by(fun: Any) -> list[dict[str, Any]]:
    """The constraints that a benchmark problem brings."""
    own = isinstance(fun, Problem) and fun.inequalities
    return [{"type": "ineq", "fun": own}] if own else []


def violation_of(ranks: Floats) -> Floats:
    """The sum of the amounts by which the points of these ranks miss their constraints."""
    return np.exp(np.where(ranks > FEASIBLE, ranks / FEASIBLE - 1000, -np.inf))


def _part(given: Any, dim: int) -> tuple[Any, ...]:
    if isinstance(given, Mapping) and callable(given.get("fun")):
        if (kind := str(given.get("type")).lower()) not in _DICTS:
            raise ValueError(f"a constraint's type is 'eq' or 'ineq', not {given.get('type')!r}")
        fun, args, bounds = given["fun"], tuple(given.get("args", ())), _DICTS[kind]
    elif hasattr(given, "lb") and hasattr(given, "ub"):
        fun, args, bounds = (
            getattr(given, "fun", getattr(given, "A", None)),
            (),
            (given.lb, given.ub),
        )
    else:
        raise ValueError(f"a constraint must be SciPy's {_FORMS}, not {given!r}")
    lower, upper = np.array(np.broadcast_arrays(*map(np.ravel, bounds)), float)
    if np.any(getattr(given, "keep_feasible", False)):
        raise ValueError(
            "keep_feasible is not supported: the methods evaluate infeasible points too"
        )
    if not ((lower <= upper) & (lower < np.inf) & (upper > -np.inf)).all():
        raise ValueError(f"no value lies within a constraint's bounds, {lower} and {upper}")
    if hasattr(given, "A") and given.A.shape[1] != dim:
        raise ValueError(f"a LinearConstraint needs {dim} columns, not {given.A.shape[1]}")
    return fun, args, lower, upper
