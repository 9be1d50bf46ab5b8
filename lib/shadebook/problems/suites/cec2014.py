"""CEC 2014 (Liang, Qu and Suganthan, 2013)."""

from shadebook.problems.installed import YearFiles
from shadebook.problems.recipes import (
    ACKLEY,
    BENT_CIGAR,
    DISCUS,
    ELLIPTIC,
    GRIEWANK,
    GRIEWANK_ROSENBROCK,
    HAPPY_CAT,
    HGBAT,
    KATSUURA,
    RASTRIGIN,
    ROSENBROCK,
    SCHAFFER_F6,
    SCHWEFEL,
    WEIERSTRASS,
    Composition,
    Hybrid,
    Recipe,
    unrotated,
)
from shadebook.problems.synthetic import SyntheticSuite, per_dimension

SIMPLE: dict[int, Recipe] = {
    1: ELLIPTIC,
    2: BENT_CIGAR,
    3: DISCUS,
    4: ROSENBROCK,
    5: ACKLEY,
    6: WEIERSTRASS,
    7: GRIEWANK,
    8: unrotated(RASTRIGIN),
    9: RASTRIGIN,
    10: unrotated(SCHWEFEL),
    11: SCHWEFEL,
    12: KATSUURA,
    13: HAPPY_CAT,
    14: HGBAT,
    15: GRIEWANK_ROSENBROCK,
    16: SCHAFFER_F6,
}
HYBRIDS = {
    17: Hybrid((SCHWEFEL, RASTRIGIN, ELLIPTIC), (0.3, 0.3, 0.4)),
    18: Hybrid((BENT_CIGAR, HGBAT, RASTRIGIN), (0.3, 0.3, 0.4)),
    19: Hybrid((GRIEWANK, WEIERSTRASS, ROSENBROCK, SCHAFFER_F6), (0.2, 0.2, 0.3, 0.3)),
    20: Hybrid((HGBAT, DISCUS, GRIEWANK_ROSENBROCK, RASTRIGIN), (0.2, 0.2, 0.3, 0.3)),
    21: Hybrid((SCHAFFER_F6, HGBAT, ROSENBROCK, SCHWEFEL, ELLIPTIC), (0.1, 0.2, 0.2, 0.2, 0.3)),
    22: Hybrid(
        (KATSUURA, HAPPY_CAT, GRIEWANK_ROSENBROCK, SCHWEFEL, ACKLEY), (0.1, 0.2, 0.2, 0.2, 0.3)
    ),
}
COMPOSITIONS = {
    23: Composition(
        (ROSENBROCK, ELLIPTIC, BENT_CIGAR, DISCUS, unrotated(ELLIPTIC)),
        sigmas=(10, 20, 30, 40, 50),
        heights=(1, 1e-6, 1e-26, 1e-6, 1e-6),
    ),
    24: Composition((unrotated(SCHWEFEL), RASTRIGIN, HGBAT), (20, 20, 20), (1, 1, 1)),
    25: Composition((SCHWEFEL, RASTRIGIN, ELLIPTIC), (10, 30, 50), (0.25, 1, 1e-7)),
    26: Composition(
        (SCHWEFEL, HAPPY_CAT, ELLIPTIC, WEIERSTRASS, GRIEWANK),
        sigmas=(10, 10, 10, 10, 10),
        heights=(0.25, 1, 1e-7, 2.5, 10),
    ),
    27: Composition(
        (HGBAT, RASTRIGIN, SCHWEFEL, WEIERSTRASS, ELLIPTIC),
        sigmas=(10, 10, 10, 20, 20),
        heights=(10, 10, 2.5, 25, 1e-6),
    ),
    28: Composition(
        (GRIEWANK_ROSENBROCK, HAPPY_CAT, SCHWEFEL, SCHAFFER_F6, ELLIPTIC),
        sigmas=(10, 20, 30, 40, 50),
        heights=(2.5, 10, 2.5, 5e-4, 1e-6),
    ),
    29: Composition((HYBRIDS[17], HYBRIDS[18], HYBRIDS[19]), (10, 30, 50), (1, 1, 1)),
    30: Composition((HYBRIDS[20], HYBRIDS[21], HYBRIDS[22]), (10, 30, 50), (1, 1, 1)),
}

SUITE = SyntheticSuite(
    "cec2014",
    "CEC 2014",
    {**SIMPLE, **HYBRIDS, **COMPOSITIONS},
    unimodal=3,
    budgets=per_dimension(10, 30, 50, 100),
    source=YearFiles(2014),
)
