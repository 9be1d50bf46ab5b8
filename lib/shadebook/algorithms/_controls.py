"""The league's controls, which show what plain means achieve. They are not among `methods()`."""

from itertools import count
from math import sqrt

import numpy as np

from shadebook.algorithms._method import Method, Settings
from shadebook.algorithms.rivals.ipop_cma_es import IpopSettings, descend
from shadebook.algorithms.rivals.l_shade import LShadeSettings, l_shade
from shadebook.gate import Gate
from shadebook.operators.cma import default_size
from shadebook.operators.constrained import constrained_sqp
from shadebook.operators.population import uniform_points
from shadebook.operators.rng import Rng
from shadebook.operators.sqp import sqp
from shadebook.operators.unit_box import UnitBox


def slsqp(gate: Gate, rng: Rng, s: Settings) -> None:
    unit = UnitBox(gate)
    unit(start := uniform_points(unit, rng, 1))  # which shows whether there are constraints
    search = constrained_sqp if len(unit.rows) else sqp
    for _ in unit.generations():
        search(unit, start[0], gate.budget)
        start = uniform_points(unit, rng, 1)


def ipop_sqp(gate: Gate, rng: Rng, s: IpopSettings) -> None:
    """SQP from the best of 2 D points, and after each descent of IPOP-CMA-ES that gains."""
    unit, polished = UnitBox(gate), np.inf
    unit(uniform_points(unit, rng, 2 * unit.dim))
    search = constrained_sqp if len(unit.rows) else sqp
    for restarts in count():
        if unit.best_f < polished:
            search(unit, unit.best_x, (gate.budget - gate.evals) // 2)
            polished = unit.best_f
        size = (s.population or default_size(unit.dim)) * 2 ** min(restarts, s.doublings)
        descend(unit, rng, uniform_points(unit, rng, 1)[0], s.sigma, size, s.tolerance)


def sized_l_shade(gate: Gate, rng: Rng, s: Settings) -> None:
    size = min(18 * gate.dim, round(sqrt(gate.budget) / 2))
    l_shade(gate, rng, LShadeSettings(population=max(4, size)))


METHODS = (
    Method("SLSQP", Settings, slsqp),
    Method("IPOP-SQP", IpopSettings, ipop_sqp),
    Method("Sized-L-SHADE", Settings, sized_l_shade),
)
