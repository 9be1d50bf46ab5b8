"""When a run's error is noted: at each 1% of the budget, and when its competition asks."""

import numpy as np

from shadebook._base.types import Floats, Ints
from shadebook.gate import checkpoints

_TENTHS = [tenth / 10 for tenth in range(1, 11)]
_SHARES = {
    "cec2013": [0.01, *_TENTHS],
    "cec2015": [0.0001, 0.001, 0.01, 0.02, 0.03, 0.04, 0.05, *_TENTHS],
    "cec2017": [0.01, 0.02, 0.03, 0.05, *_TENTHS],
}


def official_shares(suite: str, dim: int) -> Floats:
    """The shares of the budget that a submitted file has rows for.

    CEC 2014 has those of 2017. So has CEC 2011 here, for it had no file format.
    """
    if suite.startswith(("cec2020", "cec2022")):
        return float(dim) ** (np.arange(16) / 5 - 3)
    return np.array(_SHARES.get(suite, _SHARES["cec2017"]))


def official_checkpoints(suite: str, dim: int, budget: int) -> Ints:
    return np.maximum(1, np.floor(official_shares(suite, dim) * budget + 1e-6)).astype(np.int64)


def stored_checkpoints(suite: str, dim: int, budget: int) -> Ints:
    return np.union1d(checkpoints(budget), official_checkpoints(suite, dim, budget))
