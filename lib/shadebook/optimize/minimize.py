"""`minimize`: one run of one algorithm, in the manner of `scipy.optimize`."""

import inspect
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from shadebook._base.checks import box, point_in, whole
from shadebook._base.types import Floats
from shadebook.algorithms import find_method
from shadebook.gate import Gate
from shadebook.optimize.objective import Map, Objective, spread
from shadebook.problems import Problem

if TYPE_CHECKING:
    from scipy.optimize import Bounds, OptimizeResult


def minimize(
    fun: Problem | Callable[..., Any],
    bounds: "ArrayLike | Bounds | None" = None,
    method: str | Callable[..., Any] = "rde",
    *,
    max_evals: int | None = None,
    seed: int | None = None,
    vectorized: bool = False,
    options: Mapping[str, Any] | None = None,
    args: Any = (),
    x0: ArrayLike | None = None,
    callback: Callable[..., Any] | None = None,
    workers: int | Map = 1,
    trace: bool = False,
) -> "OptimizeResult":
    """Minimise `fun` inside a box.

    Parameters
    ----------
    fun
        A benchmark problem, or a function from a point, shape (D,), to a number. NaN counts as
        the worst value.
    bounds
        A (lower, upper) pair for each coordinate, or SciPy's `Bounds`. A benchmark problem
        brings its own.
    method
        One of `methods()`, or a function `algorithm(gate, rng)` of your own.
    max_evals
        The budget, which is used in full. By default the problem's own, or else 10,000 D.
    seed
        A whole number from 0 up, which makes the run repeat exactly.
    vectorized
        Whether `fun` takes an (n, D) array, a point in each row, and returns n numbers.
    options
        Changes to the method's settings. `{"as_published": True}` repeats its authors' breaches
        of the rules, and may evaluate, and return, points outside the box.
    args
        Further arguments of `fun`.
    x0
        A point in the box, which is evaluated first and joins the first population.
    callback
        Called after each batch of evaluations, in any of SciPy's forms:
        `callback(intermediate_result)`, which has `x`, `fun` and `nfev`; `callback(x)`; or
        `callback(x, convergence)`, where that is the share of the budget spent. It stops the run
        by returning True or raising StopIteration.
    workers
        The number of processes that share each batch, -1 for one for each core, or a function
        like `map`. The result does not depend on it.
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
        seed = whole("seed", seed, least=0)
    if not callable(fun):
        raise ValueError(f"fun must be a function or a benchmark problem, not {fun!r}")
    args = args if isinstance(args, tuple) else (args,)

    objective: AbstractContextManager[Callable[[Floats], Floats]]
    if isinstance(fun, Problem):
        pairs = box(fun.bounds if bounds is None else bounds, fun.dim)
        if len(pairs) != fun.dim or args:
            raise ValueError(f"{fun} takes bounds of shape ({fun.dim}, 2), and no args")
        budget, optimum = fun.budget, fun.optimum
        alone = workers == 1
        objective = (
            nullcontext(fun.evaluate) if alone else spread(Objective(fun, (), True), workers)
        )
    else:
        pairs = box(bounds, None if x0 is None else np.size(x0))
        budget, optimum = 10_000 * len(pairs), None
        objective = spread(Objective(fun, args, vectorized), workers)
    if max_evals is not None:
        budget = whole("max_evals", max_evals)
    start = None if x0 is None else point_in(pairs, x0)
    stop = None if callback is None else _asking(callback)

    with objective as evaluate:
        gate = Gate(evaluate, pairs, budget, optimum=optimum, tracing=trace, x0=start, stop=stop)
        algorithm.run(gate, settings, seed)
    return _result(gate)


def _asking(callback: Callable[..., Any]) -> Callable[[Gate], bool]:
    """Whether the user's callback wants the run to stop. Its signature tells its form."""
    from scipy.optimize import OptimizeResult

    if not callable(callback):
        raise ValueError(f"callback must be a function, not {callback!r}")
    parameters = inspect.signature(callback).parameters
    required = sum(each.default is each.empty for each in parameters.values())

    def stop(gate: Gate) -> bool:
        x = gate.best_x.copy()
        try:
            if "intermediate_result" in parameters:
                so_far = OptimizeResult(x=x, fun=gate.best_f, nfev=gate.evals)
                return bool(callback(intermediate_result=so_far))
            if "convergence" in parameters:
                return bool(callback(x, convergence=gate.progress))
            return bool(callback(x, gate.progress) if required == 2 else callback(x))
        except StopIteration:
            return True

    return stop


def _result(gate: Gate) -> "OptimizeResult":
    from scipy.optimize import OptimizeResult  # slow to import, so not before the run

    if not gate.best_f < np.inf:
        success, message = False, "Every value was NaN or infinite."
    elif gate.stopped:
        success, message = False, "The callback stopped the run."  # a failure, as in SciPy
    else:
        spent = gate.evals == gate.budget
        success, message = True, "The budget is spent." if spent else "The algorithm ended."
    history = gate.history
    if gate.evals < gate.budget:
        history = np.vstack([history[history[:, 0] < gate.evals], [gate.evals, history[-1, 1]]])
    return OptimizeResult(
        x=gate.best_x,
        fun=gate.best_f,
        nfev=gate.evals,
        success=success,
        message=message,
        history=history,
        outside=gate.outside,
        uncounted=gate.uncounted,
        **({"trace": gate.traced} if gate.tracing else {}),
    )
