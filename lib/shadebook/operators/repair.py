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


def repair_by_clipping(gate: Gate, points: Floats) -> Floats:
    """Put a coordinate that crossed a bound on that bound."""
    _clip(points, gate.lower, gate.upper, False)
    return points


def repair_by_reflecting(gate: Gate, points: Floats) -> Floats:
    """Mirror a coordinate in the bound that it crossed, as often as it takes to come inside."""
    _clip(points, gate.lower, gate.upper, True)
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


@kernel
def _clip(points: Floats, lower: Floats, upper: Floats, reflect: bool) -> None:
    if inside_cube(points, lower, upper):
        return
    for i in range(len(points)):
        for j in range(len(lower)):
            x, low, high = points[i, j], lower[j], upper[j]
            if reflect and not low <= x <= high:
                x = high - abs((x - low) % (2.0 * (high - low)) - (high - low))
            points[i, j] = min(x, high) if x >= low else low  # NaN goes to the lower bound
