"""The direct search of Davies, Swann and Campey, with Gram-Schmidt orthogonalisation (DSCG).

As in H.-P. Schwefel, "Evolution and Optimum Seeking", Wiley, 1995: line searches along directions
that turn, after each round, towards the progress made. Lengths are shares of the box's width.
"""

from math import isfinite

import numpy as np

from shadebook._base.types import Floats
from shadebook.gate import Gate


def dscg(
    gate: Gate, x: Floats, value: float, step: float, least_step: float, max_evals: int
) -> tuple[Floats, float]:
    """Descend from `x`, of that `value`, until the step is `least_step` or less.

    It may overrun `max_evals` by two line searches.
    """
    free = gate.width > 0
    width = np.where(free, gate.width, 1.0)
    directions, last_eval = np.eye(gate.dim)[free], gate.evals + max_evals
    start, searched = x, 0
    while step > least_step:
        for direction in directions[searched:] * width:
            if gate.evals >= last_eval:
                return x, value
            x, value = line_search(gate, x, value, step * direction)
        end, progress = x, (x - start) / width
        if (length := np.linalg.norm(progress)) > 0:
            x, value = line_search(gate, x, value, step / length * progress * width)
        if np.linalg.norm((x - start) / width) < step or gate.evals >= last_eval:
            step, start, searched = step / 10, x, 0
        else:  # the search along the progress counts as the next round's first
            directions, start, searched = turned(directions, progress), end, 1
    return x, value


def turned(directions: Floats, progress: Floats) -> Floats:
    """Orthonormal rows for the same space. The k-th follows the progress along rows k onwards."""
    parts = (directions @ progress)[:, None] * directions
    remaining = np.cumsum(parts[::-1], axis=0)[::-1]
    # Householder's QR is Gram-Schmidt up to signs, and stays orthonormal where a part is zero.
    return np.linalg.qr(directions @ remaining.T)[0].T @ directions


def line_search(gate: Gate, x: Floats, value: float, step: Floats) -> tuple[Floats, float]:
    """The best point met on the line through `x`: double the `step` downhill, then interpolate."""
    values = {0.0: float(value)}  # by the number of steps from x

    def point(place: float) -> Floats:
        return np.minimum(np.maximum(x + place * step, gate.lower), gate.upper)

    def at(place: float) -> float:
        if place not in values:
            values[place] = gate.value(point(place))
        return values[place]

    centre, gap = 0.0, 1.0 if at(1.0) < value else -1.0
    while at(centre + gap) < at(centre):
        centre, gap = centre + gap, 2 * gap
    if centre:  # a probe halfway through the failed step leaves four points equally far apart
        gap /= 2
        centre += gap * (at(centre + gap) < at(centre))
    behind, middle, ahead = at(centre - gap), at(centre), at(centre + gap)
    curvature = behind - 2 * middle + ahead
    if isfinite(curvature) and curvature > 0:
        at(centre + gap * (behind - ahead) / (2 * curvature))
    best = min(values, key=values.__getitem__)
    return point(best) if best else x, values[best]
