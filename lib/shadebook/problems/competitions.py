"""The competitions of CEC 2024, 2025 and 2026, which share one protocol on CEC 2017's functions."""

from dataclasses import dataclass
from typing import Literal

SUITE, DIM, BUDGET, RUNS = "cec2017", 30, 300_000, 25
FUNCTIONS = (1, *range(3, 31))  # without the withdrawn F2; their files count them from 1 to 29
STEPS = 1000  # an error is noted at the start, and after each thousandth of the budget


@dataclass(frozen=True)
class Competition:
    file_name: str
    writes_small_errors: bool  # those below 1e-8
    scores_small_errors: bool
    rule: Literal["target", "pairs"]


COMPETITIONS = {
    "cec2024": Competition("{}_F{}_Min_EV.mat", True, False, "target"),
    "cec2025": Competition("{}_F{}_Min_EV.mat", True, True, "target"),
    "cec2026": Competition("{}_CEC26_SOP_F{}.txt", False, False, "pairs"),
}


def competition_named(name: str) -> Competition:
    if not isinstance(name, str) or name not in COMPETITIONS:
        raise ValueError(f"competition must be one of {', '.join(COMPETITIONS)}, not {name!r}")
    return COMPETITIONS[name]
