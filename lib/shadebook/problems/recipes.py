"""The words in which a suite's table describes its functions."""

import math
from dataclasses import dataclass
from enum import IntEnum, auto
from itertools import count
from typing import NamedTuple


class Step(IntEnum):
    """What a step of the evaluation does. Later numbers add a `Basic` to the component's value."""

    SHIFT = auto()  # starts a component
    ROTATE = auto()
    STRETCH = auto()
    ROUND = auto()
    OSCILLATE = auto()
    SKEW = auto()
    BLEND = auto()  # ends a component of a composition


class Basic(NamedTuple):
    """A basic function, and the factor that takes [-100, 100] to its customary range."""

    name: str
    step: int
    scale: float = 1.0


_steps = count(Step.BLEND + 1)
SPHERE = Basic("sphere", next(_steps))
ELLIPTIC = Basic("elliptic", next(_steps))
BENT_CIGAR = Basic("bent cigar", next(_steps))
DISCUS = Basic("discus", next(_steps))
DIFFERENT_POWERS = Basic("different powers", next(_steps))
SUM_OF_POWERS = Basic("sum of different powers", next(_steps))
ZAKHAROV = Basic("Zakharov", next(_steps))
ROSENBROCK = Basic("Rosenbrock", next(_steps), 2.048 / 100)
GRIEWANK_ROSENBROCK = Basic("Griewank-Rosenbrock", next(_steps), 5 / 100)
RASTRIGIN = Basic("Rastrigin", next(_steps), 5.12 / 100)
STEP_RASTRIGIN = RASTRIGIN._replace(name="non-continuous Rastrigin")
BI_RASTRIGIN = Basic("Lunacek bi-Rastrigin", next(_steps), 20 / 100)  # its ripples
FUNNELS = Basic("Lunacek's funnels", next(_steps))  # which plan.py adds to those
ACKLEY = Basic("Ackley", next(_steps))
WEIERSTRASS = Basic("Weierstrass", next(_steps), 0.5 / 100)
GRIEWANK = Basic("Griewank", next(_steps), 600 / 100)
SCHWEFEL = Basic("Schwefel", next(_steps), 1000 / 100)
KATSUURA = Basic("Katsuura", next(_steps), 5 / 100)
HAPPY_CAT = Basic("HappyCat", next(_steps), 5 / 100)
HGBAT = Basic("HGBat", next(_steps), 5 / 100)
SCHAFFER_F6 = Basic("expanded Schaffer F6", next(_steps))
SCHAFFER_F7 = Basic("Schaffer F7", next(_steps))
LEVY = Basic("Levy", next(_steps))
CENTRED_LEVY = Basic("Levy", next(_steps))


class Transform(NamedTuple):
    """`setting` picks a rotation's matrix, or is a stretch's condition number or a skew's beta."""

    step: Step
    setting: float = 0


ROTATE = Transform(Step.ROTATE)


@dataclass(frozen=True)
class Simple:
    """One basic function of the point, after a shift and then `transforms`."""

    basic: Basic
    transforms: tuple[Transform, ...] = (ROTATE,)
    shifted: bool = True

    @property
    def name(self) -> str:
        return self.basic.name if ROTATE in self.transforms else f"unrotated {self.basic.name}"


def unrotated(basic: Basic) -> Simple:
    return Simple(basic, ())


@dataclass(frozen=True)
class Hybrid:
    """The shifted, rotated point is shuffled and cut into blocks, one for each basic function."""

    basics: tuple[Basic, ...]
    shares: tuple[float, ...]
    remainder: int = -1  # the block that takes what is left when the others are rounded up

    @property
    def name(self) -> str:
        return f"hybrid ({', '.join(basic.name for basic in self.basics)})"

    def sizes(self, dim: int) -> list[int]:
        sizes = [math.ceil(share * dim) for share in self.shares]
        sizes[self.remainder] -= sum(sizes) - dim
        return sizes


@dataclass(frozen=True)
class Composition:
    """A weighted mean of components, each of which prevails near its own optimum.

    Component k reaches as far as `sigmas[k]`, is multiplied by `heights[k]` (the reports' lambda)
    and is raised by `biases[k]`: by default, 100 k. A bare basic function is shifted and rotated.
    """

    components: tuple[Basic | Simple | Hybrid, ...]
    sigmas: tuple[float, ...]
    heights: tuple[float, ...]
    biases: tuple[float, ...] | None = None

    @property
    def name(self) -> str:
        names = ("hybrid" if isinstance(part, Hybrid) else part.name for part in self.components)
        return f"composition ({', '.join(names)})"

    def default_biases(self) -> tuple[float, ...]:
        return self.biases or tuple(100 * k for k in range(len(self.components)))


Recipe = Basic | Simple | Hybrid | Composition


def components(recipe: Recipe) -> list[Simple | Hybrid]:
    """The parts of `recipe` that each have a shift vector and a matrix of their own."""
    parts = recipe.components if isinstance(recipe, Composition) else (recipe,)
    return [Simple(part) if isinstance(part, Basic) else part for part in parts]


def is_shuffled(recipe: Recipe) -> bool:
    return any(isinstance(part, Hybrid) for part in components(recipe))
