"""RDE, reconstructed differential evolution.

S. Tao, R. Zhao, K. Wang and S. Gao, "An Efficient Reconstructed Differential Evolution Variant by
Some of the Current State-of-the-art Strategies for Solving Single Objective Bound Constrained
Problems", arXiv:2404.16280, 2024. Equation numbers are that paper's. Where it and the authors'
released program differ, the defaults follow the program; docs/algorithms/rde.md lists the places.
"""

from dataclasses import dataclass
from typing import Literal

from shadebook.algorithms._method import Amount, Count, Method, Settings, Share, Size
from shadebook.gate import Gate
from shadebook.operators.adaptation import SuccessHistory, share_of_gain, staged_limits
from shadebook.operators.crossover import perturbed_binomial
from shadebook.operators.mutation import current_to_pbest
from shadebook.operators.partners import order_partners, ranked_partners
from shadebook.operators.population import Population, starting_size
from shadebook.operators.repair import repair_to_midpoint
from shadebook.operators.rng import Rng


@dataclass(frozen=True)
class RdeSettings(Settings):
    population: Size | None = None  # at the start; None is 18 D
    final_population: Size = 4
    memory_size: Count = 5
    initial_f: Share = 0.3
    initial_cr: Share = 0.8
    p: Share = 0.25  # the elite's share of the population, at the start

    # The paper's strategies, in its order. Zero or False turns one off.
    archive_rate: Amount = 1.0
    order_share: Share = 0.5  # DE/current-to-order-pbest/1's share of the trials, at the start
    adapt_share: bool = True
    greediness: Amount = 1.0  # of Eq. 9: 1 gives the program's weights, 3 the printed ones
    extended_pressure: bool = True  # rank pressure on p-best and the archive too
    adapt_parameters: bool = True
    fixed_cell: bool = True
    early_limits: bool = True
    reduce_p: bool = True
    reduce_population: bool = True
    jump_rate: Share = 0.2
    jump_scale: Amount = 0.0005  # of the box's width: 0.1 on [-100, 100]

    # The second choice of each is the paper as printed.
    share_from: Literal["sum", "mean"] = "sum"
    jump_per: Literal["trial", "coordinate"] = "trial"
    overwrite_cr: bool = False  # Eq. 15; the released program moves a cell only halfway

    unrepaired_jumps: bool = False
    breaches = ("unrepaired_jumps",)
    also_as_published = ("overwrite_cr",)  # as the authors' submitted convergence curves show


def rde(gate: Gate, rng: Rng, s: RdeSettings) -> None:
    size = starting_size(gate, s.population, 18 * gate.dim)
    pop = Population.uniform(gate, rng, size, s.archive_rate)  # Eq. 1
    memory = SuccessHistory(
        s.memory_size, s.initial_f, s.initial_cr, lasting_terminal=True, tie_value=0.5,
        cr_rate=1.0 if s.overwrite_cr else 0.5,  # Eq. 15
        fixed_cell="extra" if s.fixed_cell else None,  # Eq. 17
    )  # fmt: skip
    share = s.order_share
    jump_scale = s.jump_scale * gate.width
    jump_rates = (s.jump_rate, 1.0) if s.jump_per == "trial" else (1.0, s.jump_rate)

    for t in gate.generations():
        p = s.p * (1 - t / 2) if s.reduce_p else s.p  # Eq. 20
        limits = staged_limits(t) if s.early_limits else ()  # Eqs. 18, 19
        f, cr = memory.draw(rng, pop.size, *limits)  # Eqs. 11, 12

        partners = ranked_partners(  # Eqs. 9, 10
            rng, pop, max(2, int(p * pop.size)),
            greediness=s.greediness, extended=s.extended_pressure, other_pbest=t < 0.5,
        )  # fmt: skip
        ordered = rng.random(pop.size) < share
        order_partners(pop, partners, ordered)  # Eq. 5
        donors = repair_to_midpoint(gate, current_to_pbest(pop, partners, f), pop.x)  # Eq. 2
        trials = perturbed_binomial(rng, donors, pop.x, cr, jump_scale, *jump_rates)  # Eq. 22
        if not s.unrepaired_jumps:
            repair_to_midpoint(gate, trials, pop.x)

        values = gate(trials, allow_outside=s.unrepaired_jumps)
        gains = pop.select(rng, trials, values, archive_ties=True)  # Eq. 4

        if gate.tracing:
            gate.trace(f=f.mean(), cr=cr.mean(), order_share=share, population=pop.size)
        if s.adapt_parameters:
            memory.update(f, cr, gains)  # Eqs. 14-16
        if s.adapt_share and 0 < s.order_share < 1:
            share = share_of_gain(ordered, gains, s.share_from == "mean")  # Eqs. 6-8
        if s.reduce_population:
            pop.shrink_linearly(gate.progress, s.final_population)  # Eq. 21


METHOD = Method("RDE", RdeSettings, rde)
