"""MARLwCMA: a DE whose mutation Q-learning chooses, beside CMA-ES, with SQP at the end.

K. M. Sallam, S. M. Elsayed, R. K. Chakrabortty and M. J. Ryan, "Evolutionary Framework With
Reinforcement Learning-Based Mutation Adaptation", IEEE Access 8, 2020. Equation numbers are that
paper's. It has no public program; docs/algorithms/marlwcma.md says how its gaps are filled.
"""

from dataclasses import dataclass
from itertools import count
from math import ceil
from typing import Annotated, Literal

import numpy as np

from shadebook._base.types import Floats, Ints
from shadebook.algorithms._method import Amount, Count, Method, Settings, Share, Size, Within
from shadebook.gate import Gate
from shadebook.operators.adaptation import SuccessHistory
from shadebook.operators.cma import Cma, default_size
from shadebook.operators.partners import avoid_archive, distinct_partners, uniform_partners
from shadebook.operators.population import Population, starting_size
from shadebook.operators.q_learning import QTable, States, reward
from shadebook.operators.repair import repair_by_reflecting
from shadebook.operators.rng import Rng
from shadebook.operators.sqp import sqp
from shadebook.operators.trials import trials_with
from shadebook.operators.turns import chance_of_first, cycle_length

# The paper's two mutations (Eqs. 6, 7), and ours for its trial of three and four, left unnamed.
WITH_ARCHIVE, WITHOUT_ARCHIVE, PBEST_1, RAND_1 = range(4)


@dataclass(frozen=True)
class MarlwcmaSettings(Settings):
    population: Size | None = None  # of the DE, at the start; None is 18 D
    final_population: Size = 4
    memory_size: Count = 5
    archive_rate: Amount = 1.4
    p: Share = 0.1  # phi, the elite's share of the population

    # Action k uses mutation k alone, and one more action uses all of them. A number fixes it.
    operators: Literal[2, 3, 4] = 2  # nop
    action: Literal["greedy", "random", 1, 2, 3, 4, 5] = "greedy"
    levels: Annotated[int, Within(1, 100)] = 5  # of diversity and of improvement; NS is its square
    learning_rate: Share = 0.25  # alpha
    discount: Share = 0.85  # gamma

    cma: bool = True
    sigma: Share = 0.3  # of the box's width
    cycle: Count | None = None  # CS, in generations; None is 50 to 10-D, 100 to 30-D, and then 150
    sharing: bool = True

    local_search: bool = True
    sqp_from: Share = 0.75  # the share of the budget after which SQP may run: 1 - Per
    sqp_cap: Share = 0.2  # of the budget, for one call

    known_optimum: bool = False  # in Eq. 3, where the problem has one
    breaches = ("known_optimum",)

    # The second reading, after its authors' other programs, changes these two and has sigma 0.0015.
    reseed: bool = False  # CMA-ES starts afresh from random members of the DE, not from its own
    archive_loses: Literal["worst", "random"] = "worst"

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.action, int) and self.action > self.operators + 1:
            raise ValueError(
                f"option action must be at most {self.operators + 1} with {self.operators} "
                f"operators, not {self.action}"
            )


def marlwcma(gate: Gate, rng: Rng, s: MarlwcmaSettings) -> None:
    marl = Marl(gate, rng, s)
    es = CmaPopulation(gate, rng, s.sigma) if s.cma else None
    cycle = s.cycle or cycle_length(gate.dim)
    marl_chance = es_chance = 1.0
    sqp_chance = 0.1

    for epoch in count(1):  # Algorithm 1
        if es and epoch % (2 * cycle) == cycle:
            marl_chance = chance_of_marl(marl.pop, es)  # Eqs. 13-17
            es_chance = 1 - marl_chance
        elif es and epoch % (2 * cycle) == 0:
            if s.sharing and marl_chance >= es_chance:
                sigma = s.sigma * (1 - gate.progress)  # Eq. 18
                if s.reseed:
                    es.restart_among(marl.pop.x, sigma)
                else:
                    es.restart_with(marl.pop.x[0], sigma)
            elif s.sharing:
                marl.pop.replace(-1, es.x[0], es.best)
            marl_chance = es_chance = 1.0

        marl_runs = es_runs = False
        while not (marl_runs or es_runs):
            marl_runs, es_runs = rng.random() < marl_chance, rng.random() < es_chance
        if marl_runs:
            marl.evolve()
        if es and es_runs:
            es.evolve()
            if gate.tracing:
                gate.trace(sigma=es.cma.sigma, cma_chance=es_chance, cma_best=es.best)

        if s.local_search and gate.progress >= s.sqp_from and rng.random() < sqp_chance:
            to_beat = gate.best_f
            x, f = sqp(gate, gate.best_x, ceil(s.sqp_cap * gate.budget))  # Algorithm 4
            sqp_chance = 0.1 if f < to_beat else 0.0001
            if f < to_beat:
                marl.pop.replace(0, x, f)


class Marl:
    """Algorithm 2: L-SHADE, with the mutation of each generation chosen from a Q-table."""

    def __init__(self, gate: Gate, rng: Rng, s: MarlwcmaSettings) -> None:
        self.gate, self.rng, self.s = gate, rng, s
        size = starting_size(gate, s.population, 18 * gate.dim)
        worst = s.archive_loses == "worst"
        self.pop = Population.uniform(gate, rng, size, s.archive_rate, archive_loses_worst=worst)
        self.memory = SuccessHistory(s.memory_size)
        optimum = gate.optimum if s.known_optimum else None
        self.states = States(s.levels, self.pop.x, float(self.pop.f[0]), optimum)
        self.table = QTable(s.levels**2, s.operators + 1, s.learning_rate, s.discount)
        self.state = int(rng.integers(s.levels**2))

    def evolve(self) -> None:
        gate, rng, pop, state = self.gate, self.rng, self.pop, self.state
        action, previous = self.choose(), float(pop.f[0])
        f, cr = self.memory.draw(rng, pop.size)
        partners, lead = self.mutation(action, f)
        trials = trials_with(gate, rng, pop, partners, f, cr, lead)  # Eqs. 6, 7; crossover; repair
        gains = pop.select(rng, trials, gate(trials))
        self.memory.update(f, cr, gains)
        pop.shrink_linearly(gate.progress, self.s.final_population)  # Eq. 12

        self.state = self.states.of(pop.x, float(pop.f[0]), previous, gate.best_f)  # Eqs. 1-5
        self.table.update(state, action, reward(gains), self.state)  # Eqs. 8-10
        if gate.tracing:
            gate.trace(
                state=state, action=action + 1, reward=reward(gains),
                q=self.table.values[state][action], population=pop.size, marl_best=pop.f[0],
            )  # fmt: skip

    def choose(self) -> int:
        if self.s.action == "greedy":
            return self.table.best_action(self.rng, self.state)
        if self.s.action == "random":
            return int((self.s.operators + 1) * self.rng.random())
        return self.s.action - 1

    def mutation(self, action: int, f: Floats) -> tuple[Ints, Floats]:
        """Partners, and F towards the first. The last action gives each mutation a random part."""
        rng, pop, operators = self.rng, self.pop, self.s.operators
        elite = pop.elite(self.s.p)
        if action in (WITH_ARCHIVE, WITHOUT_ARCHIVE):
            return uniform_partners(rng, pop, elite, archive=action == WITH_ARCHIVE), f

        mixed = action == operators
        kinds = rng.permutation(pop.size) % operators if mixed else np.full(pop.size, action)
        partners = uniform_partners(rng, pop, elite)
        avoid_archive(rng.counter, pop.size, partners, kinds != WITH_ARCHIVE)
        if operators == 2:
            return partners, f
        # A whole step towards the first partner makes that partner the base.
        partners[kinds == RAND_1] = distinct_partners(rng, pop.size, 3)[kinds == RAND_1]
        return partners, np.where(kinds >= PBEST_1, 1.0, f)


class CmaPopulation:
    """Algorithm 3. `x` is the latest generation, best first, and `best` the first one's value."""

    def __init__(self, gate: Gate, rng: Rng, sigma: float) -> None:
        self.gate, self.rng = gate, rng
        first = Population.uniform(gate, rng, default_size(gate.dim))
        self.x, self.best = first.x, float(first.f[0])
        self.cma = Cma(gate, self.x.mean(axis=0), sigma, first.size)

    def evolve(self) -> None:
        points = repair_by_reflecting(self.gate, self.cma.sample(self.rng, len(self.x)))
        values = self.gate(points)
        order = values.argsort(kind="stable")
        self.x, self.best = points.take(order, axis=0), float(values[order[0]])
        self.cma.update(self.x)

    def restart_with(self, point: Floats, sigma: float) -> None:
        """Let `point` replace the worst, and start afresh from the mean of all."""
        self.x[-1] = point
        self.cma.restart(self.x.mean(axis=0), sigma)

    def restart_among(self, points: Floats, sigma: float) -> None:
        """Let a random choice of `points` replace the members, and start from the mean of all."""
        chosen = self.rng.permutation(len(points))[: len(self.x)]
        self.x[: len(chosen)] = points[chosen]
        self.cma.restart(self.x.mean(axis=0), sigma)


def chance_of_marl(pop: Population, es: CmaPopulation) -> float:
    """Eqs. 13-17, which are EBOwithCMAR's, but that the mean distance counts the best one's too."""
    x1, x2 = (np.vstack([x[:1], x]) for x in (pop.x, es.x))
    return chance_of_first(x1, pop.f[0], x2, es.best)


METHOD = Method("MARLwCMA", MarlwcmaSettings, marlwcma)
