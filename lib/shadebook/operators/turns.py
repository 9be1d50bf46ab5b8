"""Two populations that take turns, as in EBOwithCMAR and MARLwCMA."""

import numpy as np

from shadebook._base.types import Floats


def cycle_length(dim: int) -> int:
    """The generations for which both run, and then for which each runs with its chance."""
    return 50 if dim <= 10 else 100 if dim <= 30 else 150


def chance_of_first(x1: Floats, f1: float, x2: Floats, f2: float) -> float:
    """The mean of a population's shares of quality and of diversity, kept within [0.1, 0.9].

    The points come best first, and f is the best value.
    """
    f1, f2 = np.clip([f1, f2], -1e300, 1e300)
    # For positive values, this is EBOwithCMAR's 1 - f1 / (f1 + f2).
    quality = 0.5 if f1 == f2 else 0.5 + (f2 - f1) / (abs(f1) + abs(f2)) / 2
    d1, d2 = (np.hypot.reduce(x[1:] - x[0], axis=1, initial=0).mean() for x in (x1, x2))
    diversity = 0.5 if d1 == d2 else d1 / (d1 + d2)
    return float(min(max((quality + diversity) / 2, 0.1), 0.9))
