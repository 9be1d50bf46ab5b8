"""The runs of all files together: selected, numbered officially, each once, and checked."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from shadebook.problems import SUITES
from shadebook.problems.benchmark import ZERO_BELOW
from shadebook.results.cells import ResultFileError
from shadebook.results.curves import budget_of
from shadebook.results.request import Request
from shadebook.results.table_runs import KEYS

_CURVES = ["curve", "official", "min_ev"]
_NUMBERINGS = (
    "numbering='official' if they go up to 30, with the withdrawn F2 counted, or "
    "numbering='without-f2' if they go up to 29, so that their 2 is F3"
)


def is_unwanted(about: dict[str, Any], stated: dict[str, Any]) -> bool:
    """Whether runs with these labels will be left out, so that they need no reading."""
    differs = any(key in stated and stated[key] != about[key] for key in ("suite", "dim"))
    return differs or _is_foreign(about)


def _is_foreign(about: dict[str, Any]) -> bool:
    """Whether its dimension is one that our suite lacks."""
    dims = SUITES[about["suite"]].dims if "suite" in about and "dim" in about else ()
    return bool(dims) and about["dim"] not in dims


def finished(
    path: Path, runs: pd.DataFrame, request: Request, notes: list[str], left_out: list[str]
) -> pd.DataFrame:
    """Adds to `notes` what was done as asked, and to `left_out` what deserves a warning."""
    for key in "suite", "dim", "budget", "algorithm":
        runs = _selected(path, runs, key, request.stated.get(key), notes)
    runs = _in_our_dimensions(runs, left_out)
    function = request.stated.get("function")
    if "function" in runs and not (runs["function"] == function).all():
        runs = _officially_numbered(path, runs, request.numbering, notes)
    runs = _selected(path, runs, "function", function, notes)
    return _each_once(_as_errors(runs.reset_index(drop=True)), notes)


def public(runs: pd.DataFrame) -> pd.DataFrame:
    """Without the working columns."""
    columns = [column for column in (*KEYS, "run", "error", "evals", *_CURVES) if column in runs]
    runs = runs[columns].dropna(axis=1, how="all").reset_index(drop=True)
    counts = [key for key in ("function", "dim", "budget", "run", "evals") if key in runs]
    return runs.astype({key: int for key in counts if runs[key].notna().all()})


def _selected(
    path: Path, runs: pd.DataFrame, key: str, value: Any, notes: list[str]
) -> pd.DataFrame:
    if value is None:
        return runs
    wanted = runs[key] == value
    if key == "algorithm":
        wanted = runs[key].str.casefold() == str(value).casefold()
        if not wanted.any() and runs.groupby("file")[key].nunique().max() == 1:
            wanted[:] = True  # a new title
    others = runs[key][~wanted].unique()
    listed = ", ".join(str(each if isinstance(each, str) else int(each)) for each in sorted(others))
    if not wanted.any():
        cure = "; pattern= can say what a name means" if path.is_dir() else ""
        raise ResultFileError(path, f"{key}={value!r} was given, but it has {listed}{cure}")
    if listed:
        notes.append(f"not selected: {key} {listed}")
    return runs[wanted].assign(**{key: value})


def _in_our_dimensions(runs: pd.DataFrame, left_out: list[str]) -> pd.DataFrame:
    if not {"suite", "dim"} <= {*runs}:
        return runs
    for (suite, dim), own in runs.groupby(["suite", "dim"]):
        if _is_foreign({"suite": suite, "dim": dim}):
            dims = ", ".join(map(str, SUITES[suite].dims))
            message = f"{suite} has dimensions {dims} here, not {dim:.0f}"
            if len(own) == len(runs):
                cure = "pattern= or columns= can say where the dimension stands"
                raise ResultFileError(own["file"].iloc[0], f"{message}; {cure}")
            files = ", ".join(file.name for file in own["file"].unique())
            left_out.append(f"the {dim:.0f}-D runs of {files} ({message})")
            runs = runs.drop(own.index)
    return runs


def _officially_numbered(
    path: Path, runs: pd.DataFrame, numbering: str | None, notes: list[str]
) -> pd.DataFrame:
    if "suite" in runs:
        open_to_doubt = runs["suite"] == "cec2017"
    else:  # 1 to 29 is the very shape of a renumbered CEC 2017
        doubtful = numbering is not None or set(runs["function"]) == set(range(1, 30))
        open_to_doubt = pd.Series(doubtful, runs.index)
    if numbering == "without-f2":
        moved = open_to_doubt & (runs["function"] > 1) & ~runs["fixed"]
        if (runs["function"][moved] >= 30).any():
            cure = "pass numbering='official'"
            raise ResultFileError(path, f"it has a function 30, so its numbering counts F2; {cure}")
        notes += ["numbers from 2 up were raised by one"] * bool(moved.any())
        return runs.assign(function=runs["function"] + moved)
    if numbering is None:
        highest = runs[open_to_doubt & ~runs["trusted"]].groupby("algorithm")["function"].max()
        for algorithm in highest.index[highest.between(2, 29)]:
            message = f"entrants number CEC 2017 in two ways. For {algorithm}, pass {_NUMBERINGS}"
            raise ResultFileError(path, message)
    return runs


def _as_errors(runs: pd.DataFrame) -> pd.DataFrame:
    """Less the optimum where they were values, and with solved runs at zero."""
    optimum, values = np.zeros(len(runs)), runs["is_value"].to_numpy(bool)
    placed = {"suite", "function"} <= {*runs}
    if values.any() and not placed:
        raise _fault(runs, "to take the optimum from its values, pass suite= and function=")
    if values.any() and (runs["suite"][values] == "bbob").any():
        raise _fault(
            runs, "each instance of bbob has its own optimum, so columns= must name errors"
        )
    for (suite, function), rows in (
        runs.groupby(["suite", "function"]).indices if placed else {}
    ).items():
        try:
            SUITES[suite].kind(int(function))
        except ValueError as error:
            cure = "pattern= or columns= can say where the function stands"
            raise _fault(runs.iloc[rows], f"{error}; {cure}") from None
        if values[rows].any():
            optimum[rows] = (SUITES[suite].optimum(int(function)) or 0) * values[rows]
    runs["error"] -= optimum
    known = (runs["suite"] != "cec2011").to_numpy() if "suite" in runs else None
    if known is not None and (below := runs[known & (runs["error"] < -ZERO_BELOW)]).size:
        raise _fault(below, f"an error of {below['error'].iloc[0]:g} lies below the optimum")

    # CEC 2022 has entrants write 1e-8 itself for a solved run. CEC 2025 scores smaller errors.
    least = np.where(True if known is None else known, ZERO_BELOW, 0) * np.ones(len(runs))
    runs["error"] = runs["error"].mask(runs["error"].abs() <= least, 0.0)
    for column in {*_CURVES} & {*runs}:
        runs[column] = [
            np.where(abs(curve - base) <= small * (column != "min_ev"), 0.0, curve - base)[()]
            for curve, base, small in zip(runs[column], optimum, least, strict=True)
        ]
    return runs


def _each_once(runs: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Of runs that two files hold alike, keeps those with curves, or else with more digits."""
    keys = runs[[key for key in (*KEYS, "run") if key in runs]]
    if {"suite", "dim", "budget"} <= {*keys}:  # a table that is silent has the usual budget
        usual = keys.groupby(["suite", "dim"])["budget"].transform(
            lambda own: budget_of(dict(zip(["suite", "dim"], own.name, strict=True))) or np.nan
        )
        keys = keys.assign(budget=keys["budget"].fillna(usual))
    twins = runs[keys.duplicated(keep=False)]
    if twins.empty:
        return runs
    twins = twins.assign(
        same=keys.groupby([*keys], dropna=False).ngroup(),
        poorer=2 * twins.get("curve", twins["error"]).isna()
        + [file.suffix != ".mat" for file in twins["file"]],
    ).sort_values("poorer", kind="stable")
    again = twins[twins["same"].duplicated()]
    first = twins.drop_duplicates("same").set_index("same").loc[again["same"]].set_axis(again.index)
    alike = np.isclose(again["error"], first["error"], 1e-3) & (again["file"] != first["file"])
    if "curve" in runs:
        pairs = zip(again["curve"], first["curve"], strict=True)
        alike &= np.array([np.isnan(a + b).all() or np.allclose(a, b, 1e-3) for a, b in pairs])
    if not alike.all():
        one, other = again[~alike].iloc[0], first[~alike].iloc[0]
        cure = "columns= can name a column that tells them apart"
        if one["file"] != other["file"]:
            cure = "their errors differ, so choose the files, or name their parts, with pattern="
        where = f"{other['file']}, line {other['line']:.0f}"
        message = f"run {one['run']:.0f} of {one['algorithm']} is also in {where}; {cure}"
        raise _fault(again[~alike], message)
    notes.append(f"{len(again)} runs that were saved twice count once")
    return runs.drop(again.index)


def _fault(runs: pd.DataFrame, message: str) -> ResultFileError:
    return ResultFileError(runs["file"].iloc[0], message, int(runs["line"].iloc[0]))
