"""Ways of bringing points back into the box. Each overwrites the points."""

from shadebook._compile import kernel
from shadebook._types import Floats
from shadebook.gate import Gate, inside_cube
from shadebook.operators.rng import Counter, Rng, uniform


def repair_to_midpoint(gate: Gate, points: Floats, parents: Floats) -> Floats:
    """Put a coordinate that crossed a bound halfway between that bound and its parent."""
    _midpoint(points, parents, gate.lower, gate.upper)
    return points


def repair_by_redrawing(gate: Gate, rng: Rng, points: Floats) -> Floats:
    """Draw a coordinate that crossed a bound afresh, uniformly between its bounds."""
    _redraw(rng.counter, points, gate.lower, gate.upper)
    return points


@kernel
def _midpoint(points: Floats, parents: Floats, lower: Floats, upper: Floats) -> None:
    if points.shape != parents.shape:
        raise ValueError("repair needs one parent for each point")
    if inside_cube(points, lower, upper):
        return
    for i in range(len(points)):
        for j in range(len(lower)):
            x, parent, low, high = points[i, j], parents[i, j], lower[j], upper[j]
            crossed = low if x < low else high
            points[i, j] = x if (x >= low) & (x <= high) else 0.5 * (crossed + parent)


@kernel
def _redraw(counter: Counter, points: Floats, lower: Floats, upper: Floats) -> None:
    if inside_cube(points, lower, upper):
        return
    for i in range(len(points)):
        for j in range(len(lower)):
            if not lower[j] <= points[i, j] <= upper[j]:
                points[i, j] = min(lower[j] + uniform(counter) * (upper[j] - lower[j]), upper[j])
