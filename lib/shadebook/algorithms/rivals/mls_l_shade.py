"""MLS-L-SHADE: L-SHADE until it stalls, then a direct local search, then a fresh population.

L. V. Cuong, N. N. Bao and H. T. T. Binh, "A Multi-start Local Search Algorithm with L-SHADE for
Single Objective Bound Constrained Optimization", technical report for IEEE CEC 2021. The constants
are those of the authors' program, as S. Aras's port gives them; the local search is the report's.
"""

from dataclasses import dataclass

from shadebook.algorithms._method import Amount, Count, Method, Settings, Share, Size
from shadebook.gate import Gate
from shadebook.operators.adaptation import SuccessHistory
from shadebook.operators.dscg import dscg
from shadebook.operators.population import Population, starting_size, uniform_points
from shadebook.operators.rng import Rng
from shadebook.operators.trials import current_to_pbest_bin

_LEAST_PROGRESS = 1e-8


@dataclass(frozen=True)
class MlsLShadeSettings(Settings):
    population: Size | None = None  # at the start; None is 18 D
    final_population: Size = 4
    memory_size: Count | None = None  # None is 6 (D / 10)², and 6 below 10-D
    archive_rate: Amount = 2.6
    p: Share = 0.11
    patience: Count | None = None  # generations without progress; None is 50 floor(D / 10)², or 50
    local_search: bool = True
    restart: bool = True


def mls_l_shade(gate: Gate, rng: Rng, s: MlsLShadeSettings) -> None:
    size = starting_size(gate, s.population, 18 * gate.dim)
    pop = Population.uniform(gate, rng, size, s.archive_rate)
    tens = max(gate.dim / 10, 1.0)
    memory = SuccessHistory(s.memory_size or round(6 * tens**2), lasting_terminal=True)
    patience = s.patience or 50 * int(tens) ** 2
    steps = 0.02, 1e-4**tens / 200  # first and least, of the width: 4 and 1e-4 on [-100, 100]^10
    stalled, mark = 0, pop.f[0]

    for _ in gate.generations():
        f, cr = memory.draw(rng, pop.size)
        trials = current_to_pbest_bin(gate, rng, pop, pop.elite(s.p), f, cr)  # Eqs. 2, 3
        memory.update(f, cr, pop.select(rng, trials, gate(trials)))
        pop.shrink_linearly(gate.progress, s.final_population)  # Eq. 4

        stalled, mark = (0, pop.f[0]) if pop.f[0] < mark - _LEAST_PROGRESS else (stalled + 1, mark)
        if gate.tracing:
            gate.trace(f=f.mean(), cr=cr.mean(), stalled=stalled, population=pop.size)
        if stalled == patience:
            if s.local_search:
                pop.replace(0, *dscg(gate, pop.x[0], pop.f[0], *steps, gate.budget // gate.dim))
            if s.restart:  # the gate keeps the best point; the memory and the archive stay
                pop.x[:] = uniform_points(gate, rng, pop.size)
                pop.f[:] = gate(pop.x)
                pop.sort()
            stalled, mark = 0, pop.f[0]


METHOD = Method("MLS-L-SHADE", MlsLShadeSettings, mls_l_shade)
