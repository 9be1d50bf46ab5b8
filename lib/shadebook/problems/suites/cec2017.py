"""CEC 2017 (Awad, Ali, Suganthan, Liang and Qu, 2016). CEC 2024 used its 30-D case."""

from shadebook.problems.installed import YearFiles
from shadebook.problems.recipes import (
    ACKLEY,
    BENT_CIGAR,
    BI_RASTRIGIN,
    DISCUS,
    ELLIPTIC,
    GRIEWANK,
    GRIEWANK_ROSENBROCK,
    HAPPY_CAT,
    HGBAT,
    KATSUURA,
    LEVY,
    RASTRIGIN,
    ROSENBROCK,
    SCHAFFER_F6,
    SCHAFFER_F7,
    SCHWEFEL,
    STEP_RASTRIGIN,
    SUM_OF_POWERS,
    WEIERSTRASS,
    ZAKHAROV,
    Composition,
    Hybrid,
    Recipe,
    unrotated,
)
from shadebook.problems.synthetic import SyntheticSuite, per_dimension

SIMPLE: dict[int, Recipe] = {
    1: BENT_CIGAR,
    2: SUM_OF_POWERS,  # withdrawn from the competition; it keeps its number
    3: ZAKHAROV,
    4: ROSENBROCK,
    5: RASTRIGIN,
    6: unrotated(SCHAFFER_F7),  # the code rotates the point, then reads the unrotated one
    7: BI_RASTRIGIN,
    8: STEP_RASTRIGIN,  # the code's rounding has no effect
    9: LEVY,
    10: SCHWEFEL,
}
HYBRIDS = {
    11: Hybrid((ZAKHAROV, ROSENBROCK, RASTRIGIN), (0.2, 0.4, 0.4)),
    12: Hybrid((ELLIPTIC, SCHWEFEL, BENT_CIGAR), (0.3, 0.3, 0.4)),
    13: Hybrid((BENT_CIGAR, ROSENBROCK, BI_RASTRIGIN), (0.3, 0.3, 0.4)),
    14: Hybrid((ELLIPTIC, ACKLEY, SCHAFFER_F7, RASTRIGIN), (0.2, 0.2, 0.2, 0.4)),
    15: Hybrid((BENT_CIGAR, HGBAT, RASTRIGIN, ROSENBROCK), (0.2, 0.2, 0.3, 0.3)),
    16: Hybrid((SCHAFFER_F6, HGBAT, ROSENBROCK, SCHWEFEL), (0.2, 0.2, 0.3, 0.3)),
    17: Hybrid(
        (KATSUURA, ACKLEY, GRIEWANK_ROSENBROCK, SCHWEFEL, RASTRIGIN), (0.1, 0.2, 0.2, 0.2, 0.3)
    ),
    18: Hybrid((ELLIPTIC, ACKLEY, RASTRIGIN, HGBAT, DISCUS), (0.2,) * 5),
    19: Hybrid((BENT_CIGAR, RASTRIGIN, GRIEWANK_ROSENBROCK, WEIERSTRASS, SCHAFFER_F6), (0.2,) * 5),
    20: Hybrid(
        (HGBAT, KATSUURA, ACKLEY, RASTRIGIN, SCHWEFEL, SCHAFFER_F7), (0.1, 0.1, 0.2, 0.2, 0.2, 0.2)
    ),
}
COMPOSITIONS = {
    21: Composition((ROSENBROCK, ELLIPTIC, RASTRIGIN), (10, 20, 30), (1, 1e-6, 1)),
    22: Composition((RASTRIGIN, GRIEWANK, SCHWEFEL), (10, 20, 30), (1, 10, 1)),
    23: Composition((ROSENBROCK, ACKLEY, SCHWEFEL, RASTRIGIN), (10, 20, 30, 40), (1, 10, 1, 1)),
    24: Composition((ACKLEY, ELLIPTIC, GRIEWANK, RASTRIGIN), (10, 20, 30, 40), (10, 1e-6, 10, 1)),
    25: Composition(
        (RASTRIGIN, HAPPY_CAT, ACKLEY, DISCUS, ROSENBROCK),
        sigmas=(10, 20, 30, 40, 50),
        heights=(10, 1, 10, 1e-6, 1),
    ),
    26: Composition(
        (SCHAFFER_F6, SCHWEFEL, GRIEWANK, ROSENBROCK, RASTRIGIN),
        sigmas=(10, 20, 20, 30, 40),
        heights=(5e-4, 1, 10, 1, 10),
    ),
    27: Composition(
        (HGBAT, RASTRIGIN, SCHWEFEL, BENT_CIGAR, ELLIPTIC, SCHAFFER_F6),
        sigmas=(10, 20, 30, 40, 50, 60),
        heights=(10, 10, 2.5, 1e-26, 1e-6, 5e-4),
    ),
    28: Composition(
        (ACKLEY, GRIEWANK, DISCUS, ROSENBROCK, HAPPY_CAT, SCHAFFER_F6),
        sigmas=(10, 20, 30, 40, 50, 60),
        heights=(10, 10, 1e-6, 1, 1, 5e-4),
    ),
    29: Composition((HYBRIDS[15], HYBRIDS[16], HYBRIDS[17]), (10, 30, 50), (1, 1, 1)),
    30: Composition((HYBRIDS[15], HYBRIDS[18], HYBRIDS[19]), (10, 30, 50), (1, 1, 1)),
}

SUITE = SyntheticSuite(
    "cec2017",
    "CEC 2017",
    {**SIMPLE, **HYBRIDS, **COMPOSITIONS},
    unimodal=3,
    budgets=per_dimension(10, 30, 50, 100),
    source=YearFiles(2017),
)
