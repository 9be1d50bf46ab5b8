"""The revision of an algorithm's behaviour, measured by probe runs rather than declared."""

import hashlib
import inspect
from functools import cache
from pathlib import Path

import numpy as np

from shadebook._source import code_digest, digest
from shadebook._threads import one_thread
from shadebook._types import Floats
from shadebook.algorithms._method import Method, Settings
from shadebook.algorithms._own import OwnMethod
from shadebook.gate import Gate

_FINE = 2.0**-20  # values are rounded to this, so that most methods probe alike on any processor


@cache
def code_of(method: Method) -> str:
    """A digest of all the code that a run of `method` passes through, the problems aside."""
    if isinstance(method, OwnMethod):  # its revision is a digest of its code
        return digest(code_digest([Path(__file__)]), str(method.revision))
    parts = method.function, method.settings
    files = code_digest([Path(__file__), *(Path(inspect.getfile(part)) for part in parts)])
    return digest(files, method.function.__qualname__, str(method.revision))


def probe(method: Method, settings: Settings, dim: int) -> str:
    """A digest of every value that the method meets in three seeded runs.

    One is on a rugged function with its optimum near a bound. One is on a staircase, where trials
    tie. The third is long for its few dimensions, so that populations converge, stall and restart.
    """
    runs = (dim, _FINE, min(1000 * dim, 30_000) + 4000), (dim, 32.0, 10_000), (4, _FINE, 20_000)
    return digest(*(_values_met(method, settings, *run) for run in runs), str(method.revision))[:8]


@cache
def _values_met(method: Method, settings: Settings, dim: int, step: float, budget: int) -> bytes:
    centre = 95 * np.cos(np.arange(dim))
    weights = np.linspace(0.01, 0.1, dim)
    seen = hashlib.sha256()

    def objective(points: Floats) -> Floats:
        z = points - centre
        rugged = (weights * z * z + 3 * np.abs(z / 2 - np.rint(z / 2))).sum(axis=1)
        values = 100 + np.floor(rugged / step) * step
        seen.update(values.tobytes())
        return values

    gate = Gate(objective, np.tile([-100.0, 100.0], (dim, 1)), budget, optimum=100.0)
    with one_thread():
        method.run(gate, settings, seed=0)
    return seen.digest() + repr((gate.evals, gate.uncounted, gate.outside)).encode()
