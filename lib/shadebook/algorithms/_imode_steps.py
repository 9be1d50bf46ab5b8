"""The steps that IMODE shares with its descendants."""

from math import ceil

import numpy as np

from shadebook._compile import kernel
from shadebook._types import Floats
from shadebook.gate import Gate, inside_cube
from shadebook.operators.adaptation import TERMINAL, SuccessHistory, lehmer_mean
from shadebook.operators.crossover import binomial, exponential
from shadebook.operators.population import Population
from shadebook.operators.repair import repair_to_midpoint
from shadebook.operators.rng import Rng
from shadebook.operators.sqp import sqp


class ResettingHistory(SuccessHistory):
    """A memory whose next cell becomes `reset` after a generation without success.

    A cell whose successes all had Cr = 0 stays there if `terminal`, and otherwise takes `reset`.
    """

    def __init__(
        self, size: int, f: float, cr: float, reset: float = 0.5, *, terminal: bool = True
    ) -> None:
        super().__init__(size, f, cr)
        self._reset, self._terminal = reset, terminal

    def update(self, f: Floats, cr: Floats, gains: Floats) -> bool:
        learnt = _learn(self.cells, self.position, f, cr, gains, self._reset, self._terminal)
        self.position = (self.position + learnt) % len(self.cells)
        return learnt


@kernel
def _learn(
    cells: Floats, cell: int, f: Floats, cr: Floats, gains: Floats, reset: float, terminal: bool
) -> bool:
    new_f, new_cr = lehmer_mean(f, gains), lehmer_mean(cr, gains)
    if not new_f > 0.0:
        cells[cell, 0] = cells[cell, 1] = reset
        return False
    if np.isnan(new_cr) or cells[cell, 1] == TERMINAL:
        new_cr = TERMINAL if terminal else reset
    cells[cell, 0], cells[cell, 1] = new_f, new_cr
    return True


def late_cr(t: float) -> float:
    """NL-SHADE-RSP's Cr for binomial crossover: zero for half the run, and then rising to 1."""
    return max(0.0, 2 * t - 1)


def cross(
    rng: Rng,
    donors: Floats,
    parents: Floats,
    cr: Floats,
    binomial_rate: float,
    binomial_cr: float | None,
) -> Floats:
    """Binomial crossover for the whole generation with that probability, and else exponential.

    `binomial_cr`, if given, takes the place of every trial's own Cr in binomial crossover.
    """
    if rng.random() < binomial_rate:
        if binomial_cr is not None:
            cr = np.empty(len(cr))
            cr.fill(binomial_cr)
        return binomial(rng, donors, parents, cr)
    return exponential(rng, donors, parents, cr, wrap=False)


def repair_at_random(gate: Gate, rng: Rng, trials: Floats, parents: Floats) -> Floats:
    """One of three repairs for the whole generation.

    A coordinate outside the box goes to the midpoint between bound and parent; or to the lower
    bound, whichever it crossed; or to one random place for all that crossed the same side.
    """
    choice = 3 * rng.random()
    if choice < 1:
        return repair_to_midpoint(gate, trials, parents)
    places = (0.0, 0.0) if choice < 2 else (rng.random(), rng.random())
    _move_inside(trials, gate.lower, gate.upper, *places)
    return trials


@kernel
def _move_inside(points: Floats, lower: Floats, upper: Floats, under: float, over: float) -> None:
    """`under` and `over` are shares of the way from the lower bound to the upper."""
    if inside_cube(points, lower, upper):
        return
    for i in range(len(points)):
        for j in range(len(lower)):
            x, low, high = points[i, j], lower[j], upper[j]
            place = min(low + (under if x < low else over) * (high - low), high)
            points[i, j] = x if (x >= low) & (x <= high) else place


class LateSqp:
    """SQP from the best member, in some generations of the last 15% of the budget."""

    def __init__(self) -> None:
        self.probability = 0.1
        self._failed: Floats | None = None  # the points of the last search, if it found nothing

    def maybe_improve(self, gate: Gate, rng: Rng, pop: Population) -> None:
        """A better point replaces the worst member; a failure makes the next call less likely."""
        if not (gate.progress > 0.85 and rng.random() < self.probability):
            return
        # A long run repeats one failed search a thousand times. It would take the same path
        # again, so we pay for the same evaluations, but in one batch and without SciPy.
        if self._failed is not None and np.array_equal(self._failed[0], pop.x[0]):
            gate(self._failed)
            return
        x, value, path = _search(gate, pop.x[0], ceil(0.02 * gate.budget))
        if value < pop.f[0]:
            self.probability, self._failed = 0.1, None
            pop.replace(-1, x, value)
        else:
            self.probability, self._failed = 0.01, path


def _search(gate: Gate, start: Floats, max_evals: int) -> tuple[Floats, float, Floats]:
    """What `sqp` returns, and every point that it evaluated."""
    batches = []

    def noting(points: Floats) -> Floats:
        batches.append(points.copy())
        return gate(points)

    inner = Gate(noting, np.column_stack([gate.lower, gate.upper]), max_evals + 1)
    return *sqp(inner, start, max_evals), np.concatenate(batches)
