"""The revision of an algorithm's behaviour, measured by probe runs rather than declared."""

import hashlib
import inspect
from functools import cache
from pathlib import Path

import numpy as np

from shadebook._source import code_digest, digest
from shadebook._types import Floats
from shadebook.algorithms._method import Method, Settings
from shadebook.algorithms._own import OwnMethod
from shadebook.gate import Gate


@cache
def code_of(method: Method) -> str:
    """A digest of all the code that a run of `method` passes through, the problems aside."""
    if isinstance(method, OwnMethod):  # its revision is a digest of its code
        return digest(code_digest([Path(__file__)]), str(method.revision))
    parts = method.function, method.settings
    files = code_digest([Path(__file__), *(Path(inspect.getfile(part)) for part in parts)])
    return digest(files, method.function.__qualname__, str(method.revision))


@cache
def probe(method: Method, settings: Settings, dim: int) -> str:
    """A digest of every value that the method meets in two seeded runs.

    One is rugged, with its optimum near a bound; the other is a staircase, on which trials tie and
    populations stall. Values are rounded, so that processors which round differently still agree.
    """
    centre = 95 * np.cos(np.arange(dim))
    weights = np.linspace(0.01, 0.1, dim)
    seen = hashlib.sha256()

    def rugged(points: Floats) -> Floats:
        z = points - centre
        return (weights * z * z + 3 * np.abs(z / 2 - np.rint(z / 2))).sum(axis=1)

    for step, budget in (2.0**-20, min(1000 * dim, 30_000) + 4000), (32.0, 10_000):

        def objective(points: Floats, step: float = step) -> Floats:
            values = 100 + np.floor(rugged(points) / step) * step
            seen.update(values.tobytes())
            return values

        gate = Gate(objective, np.tile([-100.0, 100.0], (dim, 1)), budget, optimum=100.0)
        method.run(gate, settings, seed=0)
        seen.update(repr((gate.evals, gate.uncounted, gate.outside)).encode())
    return digest(seen.digest(), str(method.revision))[:8]
