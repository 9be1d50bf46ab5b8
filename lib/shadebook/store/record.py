"""One run, as the store records it."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from shadebook._base.source import digest
from shadebook._base.threads import one_thread
from shadebook._base.types import Ints
from shadebook.algorithms._method import Method, Settings
from shadebook.gate import Gate
from shadebook.problems.benchmark import ZERO_BELOW, Problem

Records = NDArray[np.void]

FIRST_FIELDS = "run", "seed", "error", "evals", "outside", "uncounted", "curve"


def record_type(checkpoints: int) -> np.dtype[np.void]:
    counts = [(name, "<i8") for name in ("evals", "outside", "uncounted")]
    curve = ("curve", "<f4", (checkpoints,))
    return np.dtype([("run", "<i8"), ("seed", "<i8"), ("error", "<f8"), *counts, curve])


def bits(records: Records) -> bytes:
    """What must repeat to the bit. A field that is added to the records later is no part of it."""
    return b"".join(run[name].tobytes() for run in records for name in FIRST_FIELDS)


def seed_of(base_seed: int, suite: str, function: int, dim: int, run: int) -> int:
    """The same for every algorithm, whatever the order in which runs are computed."""
    return int(digest(f"{base_seed} {suite} {function} {dim} {run}"), 16)


def target_of(task: Problem) -> float:
    """A stored run ends below this value."""
    return -np.inf if task.optimum is None or task.truth else task.optimum + ZERO_BELOW


def record_runs(
    method: Method,
    settings: Settings,
    task: Problem,
    budget: int,
    base_seed: int,
    runs: Iterable[int],
    checkpoints: Ints,
) -> Records:
    runs = list(runs)
    records = np.zeros(len(runs), record_type(len(checkpoints)))
    for row, run in enumerate(runs):
        seed = seed_of(base_seed, task.suite, task.function, task.dim, run)
        gate = Gate(
            task.evaluate, task.bounds, budget, target=target_of(task), optimum=task.optimum,
            record_at=checkpoints,
        )  # fmt: skip
        with one_thread():
            method.run(gate, settings, seed)
        evals = gate.evals if gate.solved_at is None else gate.solved_at
        best, curve = gate.best_f, gate.history[:, 1]
        if task.truth:  # under noise only the answer counts, by its true value
            best = task.truth(gate.best_x if gate.answer is None else gate.answer)
            curve = np.where(checkpoints < budget, np.nan, best)
        with np.errstate(over="ignore"):  # early errors can pass single precision's range
            curve = np.asarray(task.error(curve), dtype=np.float32)
        error = task.error(best)
        found = run, seed, error, evals, gate.outside, gate.uncounted, curve
        records[list(FIRST_FIELDS)][row] = found
    return records
