"""Other people's optimisers, run from their own packages. docs/league.md has their sources.

They have names, but are not among `methods()`, which promises more than they keep.
"""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from shadebook._base.packages import optional
from shadebook.algorithms._method import Method, Settings, Size
from shadebook.gate import Gate
from shadebook.operators.rng import Rng
from shadebook.operators.unit_box import UnitBox


@dataclass(frozen=True)
class PycmaSettings(Settings):
    population: Size | None = None  # None is 4 + floor(3 ln D)
    restarts: bool = True  # without them, the answer is the distribution's mean


def cobyqa(gate: Gate, rng: Rng, s: Settings) -> None:
    options = {"initial_tr_radius": 0.1, "final_tr_radius": 1e-10, "maxfev": gate.budget}
    with _lent(gate, rng) as (unit, start):
        for _ in unit.generations():
            optional("scipy.optimize").minimize(
                lambda x: unit.value(x.clip(0, 1)), start(), method="COBYQA",
                bounds=[(0, 1)] * unit.dim, options=options,
            )  # fmt: skip


def biteopt(gate: Gate, rng: Rng, s: Settings) -> None:
    """By ask and tell, a point at a time, since its `minimize` swallows exceptions."""
    with _lent(gate, rng) as (unit, start):
        bounds = optional("scipy.optimize").Bounds(unit.lower, unit.upper)
        for _ in unit.generations():
            search = optional("fcmaes.bitecpp").Bite_C(
                unit.dim, bounds, start(), max_evaluations=gate.budget, batch_size=1, rg=rng
            )
            while not search.tell(unit(search.ask())):
                pass


def pycma(gate: Gate, rng: Rng, s: PycmaSettings) -> None:
    def note(es: Any) -> None:
        gate.answer = unit.decoded(es.result.xfavorite)

    with _lent(gate, rng) as (unit, start):
        optional("cma").fmin2(
            None, start, 0.25, _options(s), restarts=99 * s.restarts, bipop=s.restarts,
            parallel_objective=lambda points: list(unit(np.array(points))),
            callback=None if s.restarts else note,
        )  # fmt: skip


def lq_cma_es(gate: Gate, rng: Rng, s: PycmaSettings) -> None:
    with _lent(gate, rng) as (unit, start):
        optional("cma").fmin_lq_surr2(
            lambda x: unit.value(x.clip(0, 1)), start, 0.25, _options(s), restarts=99 * s.restarts
        )


def _options(s: PycmaSettings) -> dict[str, Any]:
    quiet = {"verbose": -9, "signals_filename": "", "seed": np.nan}
    return {"bounds": [0, 1], **quiet} | ({"popsize": s.population} if s.population else {})


@contextmanager
def _lent(gate: Gate, rng: Rng) -> Iterator[tuple[UnitBox, Callable[[], Any]]]:
    """The unit box and a source of starts, with NumPy's global generator seeded for pycma."""
    unit, state = UnitBox(gate), np.random.get_state()  # noqa: NPY002
    np.random.seed(rng.integers(2**32))  # noqa: NPY002
    try:
        with warnings.catch_warnings(action="ignore"):
            yield unit, lambda: rng.random(unit.dim) if unit.evals or unit.x0 is None else unit.x0
    finally:
        np.random.set_state(state)  # noqa: NPY002


METHODS = (
    Method("COBYQA", Settings, cobyqa),
    Method("BiteOpt", Settings, biteopt),
    Method("pycma", PycmaSettings, pycma),
    Method("lq-CMA-ES", PycmaSettings, lq_cma_es),
)
