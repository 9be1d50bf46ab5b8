"""A frame of runs as arrays of errors, or an error that says what it lacks."""

import numpy as np
import pandas as pd

from shadebook._base.types import Floats
from shadebook.problems.wording import label

Samples = dict[str, Floats]  # for each algorithm, a row of errors on each function


def as_arrays(runs: pd.DataFrame) -> tuple[np.ndarray, Samples]:
    """The functions, and the errors on each in the order of their runs."""
    if runs.empty:
        raise ValueError("there are no runs")
    algorithm, names = pd.factorize(np.asarray(runs["algorithm"].array))
    function, functions = pd.factorize(np.asarray(runs["function"].array), sort=True)
    run, numbers = pd.factorize(np.asarray(runs["run"].array), sort=True)
    grid = np.full((len(names), len(functions), len(numbers)), np.nan)
    grid[algorithm, function, run] = runs["error"].to_numpy(float, na_value=np.nan)
    held = ~np.isnan(grid)
    if held.sum() < len(runs) or (held != held[:, :1]).any():
        raise ValueError(_what_is_amiss(runs))
    samples = {name: own[:, has[0]] for name, own, has in zip(names, grid, held, strict=True)}
    return functions, samples


def _what_is_amiss(runs: pd.DataFrame) -> str:
    if (repeated := runs[runs.duplicated(["algorithm", "function", "run"])]).size:
        algorithm, function, run = repeated.iloc[0][["algorithm", "function", "run"]]
        return (
            f"run {run} of {algorithm} on {label(function)} stands twice; "
            "select one suite, dimension and budget"
        )
    valid = runs.dropna(subset="error").groupby(["algorithm", "function"])["run"].agg(set)
    missing = []
    for algorithm, own in runs.groupby("algorithm", sort=False):
        expected = set(own["run"])
        for function in runs["function"].unique():
            if absent := sorted(expected - valid.get((algorithm, function), set())):
                which = "all" if len(absent) == len(expected) else ", ".join(map(str, absent))
                missing.append(f"{algorithm} on {label(function)} ({which})")
    return "runs are missing: " + "; ".join(missing)
