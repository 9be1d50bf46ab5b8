"""iL-SHADE: the step from L-SHADE to jSO, with milder limits and no weight on the p-best step.

J. Brest, M. S. Maučec and B. Bošković, "iL-SHADE: Improved L-SHADE Algorithm for Single Objective
Real-Parameter Optimization", IEEE CEC 2016.
"""

from dataclasses import dataclass

from shadebook.algorithms._method import Amount, Count, Method, Share, Size
from shadebook.algorithms.rivals.jso import JsoSettings, jso


@dataclass(frozen=True)
class IlShadeSettings(JsoSettings):
    population: Size | None = None  # at the start; None is 12 D
    memory_size: Count = 6
    initial_f: Share = 0.5
    archive_rate: Amount = 2.6
    p: Share = 0.2
    weighted_mutation: bool = False

    def published_size(self, dim: int) -> float:
        return 12 * dim

    def limits(self, t: float) -> tuple[float, float]:
        return ((0.7, 0.5), (0.8, 0.25), (0.9, 0.0), (1.0, 0.0))[int(4 * t)]


METHOD = Method("iL-SHADE", IlShadeSettings, jso)
