"""`minimize`: one run of one algorithm, in the manner of `scipy.optimize`."""

from collections.abc import Callable, Mapping
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from shadebook._types import Floats
from shadebook.algorithms import find_method
from shadebook.gate import Gate
from shadebook.problems import Problem

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

_LARGEST_BOUND = 1e150  # so that squared distances stay finite


def minimize(
    fun: Problem | Callable[..., Any],
    bounds: ArrayLike | None = None,
    method: str = "rde",
    *,
    max_evals: int | None = None,
    seed: int | None = None,
    vectorized: bool = False,
    options: Mapping[str, Any] | None = None,
    trace: bool = False,
) -> "OptimizeResult":
    """Minimise `fun` inside a box.

    Parameters
    ----------
    fun
        A benchmark problem, or a function from a point, shape (D,), to a number. NaN counts as
        the worst value.
    bounds
        A (lower, upper) pair for each coordinate. A benchmark problem brings its own.
    method
        One of `methods()`.
    max_evals
        The budget, which is used in full. By default the problem's own, or else 10,000 D.
    seed
        A whole number from 0 up, which makes the run repeat exactly.
    vectorized
        Whether `fun` takes an (n, D) array, a point in each row, and returns n numbers.
    options
        Changes to the method's settings. `{"as_published": True}` repeats its authors' breaches
        of the rules, and may evaluate, and return, points outside the box.
    trace
        Whether to record the method's inner state in each generation.

    Returns
    -------
    OptimizeResult
        `x`, `fun`, `nfev`, `success` and `message`; `history`, rows of (evaluations, best value)
        at each 1% of the budget; `outside` and `uncounted`, the evaluations that broke the rules;
        and with `trace=True`, `trace`, a list of dicts.
    """
    algorithm = find_method(method)
    settings = algorithm.configure(options)
    if seed is not None:
        seed = _whole("seed", seed, least=0)
    if isinstance(fun, Problem):
        box = _box(fun.bounds if bounds is None else bounds)
        if len(box) != fun.dim:
            raise ValueError(f"bounds must have shape ({fun.dim}, 2) for {fun}, not {box.shape}")
        objective, budget, optimum = fun.evaluate, fun.budget, fun.optimum
    elif callable(fun):
        box = _box(bounds)
        objective, budget, optimum = _guarded(fun, vectorized), 10_000 * len(box), None
    else:
        raise ValueError(f"fun must be a function or a benchmark problem, not {fun!r}")
    if max_evals is not None:
        budget = _whole("max_evals", max_evals, least=1)

    gate = Gate(objective, box, budget, optimum=optimum, tracing=trace)
    algorithm.run(gate, settings, seed)
    return _result(gate)


def _result(gate: Gate) -> "OptimizeResult":
    from scipy.optimize import OptimizeResult  # slow to import, so not before the run

    success = bool(gate.best_f < np.inf)
    return OptimizeResult(
        x=gate.best_x,
        fun=gate.best_f,
        nfev=gate.evals,
        success=success,
        message="The budget is spent." if success else "Every value was NaN or infinite.",
        history=gate.history,
        outside=gate.outside,
        uncounted=gate.uncounted,
        **({"trace": gate.traced} if gate.tracing else {}),
    )


def _whole(name: str, value: Any, least: int) -> int:
    whole = isinstance(value, Integral) or (isinstance(value, Real) and float(value).is_integer())
    if not whole or isinstance(value, bool) or value < least:
        raise ValueError(f"{name} must be a whole number from {least} up, not {value!r}")
    return int(value)


def _box(bounds: Any) -> Floats:
    expected = "bounds must be a (lower, upper) pair for each coordinate, shape (D, 2)"
    try:
        box = np.array(bounds, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{expected}, not {bounds!r}") from None
    if box.ndim != 2 or box.shape[1] != 2 or not len(box):
        raise ValueError(f"{expected}, not {None if bounds is None else f'shape {box.shape}'}")
    for j, (lower, upper) in enumerate(box):
        if not (abs(lower) <= _LARGEST_BOUND and abs(upper) <= _LARGEST_BOUND):
            rule = f"finite, within ±{_LARGEST_BOUND}"
        elif lower > upper:
            rule = "in the order lower <= upper"
        else:
            continue
        raise ValueError(f"bounds must be {rule}, but coordinate {j} has ({lower}, {upper})")
    return box


def _guarded(fun: Callable[..., Any], vectorized: bool) -> Callable[[Floats], Floats]:
    """`fun` as the gate wants it: over batches, on copies, and with its answers checked."""

    def one_by_one(points: Floats) -> Floats:
        values = np.empty(len(points))
        for i, point in enumerate(points.copy()):
            answer = fun(point)
            values[i] = answer if isinstance(answer, float) else _numbers(answer, 1)[0]
        return values

    return (lambda points: _numbers(fun(points.copy()), len(points))) if vectorized else one_by_one


def _numbers(answer: Any, count: int) -> Floats:
    values = np.asarray(answer)
    if values.dtype.kind == "O" and all(hasattr(value, "__float__") for value in values.flat):
        values = values.astype(float)
    if values.dtype.kind not in "fiub":
        raise ValueError(f"the objective must return real numbers, not {answer!r}")
    if values.size != count or values.squeeze().ndim > 1:
        raise ValueError(
            f"the objective must return one number for each point, so {count} here, not shape "
            f"{values.shape}; with vectorized=True it gets an (n, D) array, a point in each row"
        )
    return values.astype(float).reshape(count)
