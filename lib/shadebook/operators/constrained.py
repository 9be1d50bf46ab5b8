"""SciPy's SLSQP on the constraints' own values, in the unit box."""

import warnings
from contextlib import suppress
from functools import lru_cache

import numpy as np

from shadebook._base.threads import one_thread
from shadebook._base.types import Floats
from shadebook.gate import Gate

_DIFFERENCE, _CENTRAL = 2.0**-26, 1e-7
_INSIDE = 1e-13  # SLSQP may near a boundary from outside, so it aims this far within


class _Stop(Exception):
    """The search has used its evaluations, or has met a point without a value."""


def constrained_sqp(unit: Gate, start: Floats, max_evals: int, central: bool = False) -> None:
    """Descend from `start`, feasible or not, by forward or `central` differences."""
    from scipy.optimize import minimize  # slow to import

    end = unit.evals + max_evals

    def rows(points: Floats) -> Floats:
        if unit.evals + len(points) > end or not np.isfinite(points).all():
            raise _Stop
        unit(points)
        return np.column_stack(unit.constraints())

    @lru_cache(2)
    def values(key: bytes) -> Floats:
        return np.nan_to_num(rows(np.frombuffer(key).clip(0, 1)[None])[0], nan=np.inf)

    @lru_cache(2)
    def slopes(key: bytes) -> Floats:
        x, here = np.frombuffer(key).clip(0, 1), values(key)
        if central:
            up, down = np.minimum(x + _CENTRAL, 1) - x, np.maximum(x - _CENTRAL, 0) - x
            rise, steps = rows(x + np.diag(up)) - rows(x + np.diag(down)), up - down
        else:
            steps = np.where(x + _DIFFERENCE <= 1, _DIFFERENCE, -_DIFFERENCE)
            rise = rows(x + np.diag(steps)) - here
        return np.nan_to_num(rise.T / steps, posinf=0, neginf=0)

    with suppress(_Stop), one_thread(), warnings.catch_warnings(action="ignore"):
        scales = np.linalg.norm(slopes(start.tobytes()), axis=1)
        scales = np.where(scales, scales, 1.0)
        inside = {
            "type": "ineq",
            "fun": lambda x: -values(x.tobytes())[1:] / scales[1:] - _INSIDE,
            "jac": lambda x: -slopes(x.tobytes())[1:] / scales[1:, None],
        }
        minimize(
            lambda x: values(x.tobytes())[0] / scales[0], start, method="SLSQP",
            jac=lambda x: slopes(x.tobytes())[0] / scales[0], bounds=[(0, 1)] * unit.dim,
            constraints=inside, options={"maxiter": 400, "ftol": 1e-15},
        )  # fmt: skip
