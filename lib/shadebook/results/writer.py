"""`write_results`: runs as files for a competition."""

import io
import json
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from shadebook._base.types import Floats
from shadebook.problems import SUITES
from shadebook.problems.benchmark import ZERO_BELOW
from shadebook.problems.competitions import BUDGET, DIM, FUNCTIONS, RUNS, SUITE, competition_named
from shadebook.results.curves import KEYS, About
from shadebook.results.logs import coco_files, ioh_files
from shadebook.results.names import MANIFEST, README, encoded

_ABOUT_ENTRIES = """\
Each file has a column for each run and 1001 rows: the least error (Min_EV) in the first
population, and then the least so far after each thousandth of the budget. A .mat file holds them
as the matrix Min_EV. In a .txt file, errors below 1e-8 are 0. The files count 1 to 29, without the
withdrawn F2; the official numbers follow.
"""


def write_results(
    runs: pd.DataFrame, folder: str | Path, competition: str | None = None
) -> list[Path]:
    """Write a file for each algorithm and problem, and return their paths.

    A file has a row for each of its competition's checkpoints and a column for each run. By
    default it is NAME_FUNCTION_DIM.txt, with the official number, as the suite's own competition
    asked. With `competition` "cec2024", "cec2025" or "cec2026" it is named, numbered and filled as
    that year asked, from the runs of `run(algorithms, competition)`; a warning says what keeps
    them from being a valid entry. A Readme.txt is added, unless you have edited it. With "ioh" or
    "coco", each algorithm gets a folder of that program's logs. They have the error at each 1% of
    the budget, so all hitting times but that of 1e-8 are rounded up.

    `read_results(folder)` reads the files back with no further arguments. A file that is there
    already with other content is an error, and nothing is written.
    """
    maker = competition if competition in ("ioh", "coco") else None
    rules = None if maker or competition is None else competition_named(competition)
    needed = [*KEYS, "run", "error", "min_ev" if rules else "curve" if maker else "official"]
    if lacking := [name for name in needed if name not in runs or runs[name].isna().any()]:
        cure = f", as run(algorithms, {competition!r}) gives them" if rules else ""
        raise ValueError(f"writing results needs, for every run, the columns {lacking}{cure}")
    if foreign := {*runs["suite"]} - {*SUITES}:
        raise ValueError(f"the suite {min(foreign)!r} has no format of files; use runs.to_csv")
    if rules:
        if (runs["suite"] != SUITE).any():
            raise ValueError(f"{competition} was held on {SUITE}; select the runs on that suite")
        runs = runs[runs["function"] != 2]
    folder = Path(folder).expanduser()
    if maker:
        return _saved(_logs(runs, folder, maker))
    manifest = folder / MANIFEST
    about = json.loads(manifest.read_bytes()) if manifest.exists() else {}
    readme, contents = folder / README, dict[Path, bytes]()
    is_edited = readme.exists() and readme.read_bytes() != _readme(about)
    for (algorithm, suite, function, dim, budget), own in runs.groupby(KEYS, sort=False):
        own, title = own.sort_values("run"), encoded(str(algorithm))
        entry = {"suite": suite, "budget": int(budget)}
        if rules:
            path = folder / rules.file_name.format(title, FUNCTIONS.index(function) + 1)
            entry |= {"algorithm": str(algorithm), "function": int(function), "dim": int(dim)}
            entry["runs"] = len(own)
            rows = np.stack(own["min_ev"].to_list()).T
            rows = np.where(rules.writes_small_errors | (rows >= ZERO_BELOW), rows, 0.0)
        else:
            path, rows = folder / f"{title}_{function}_{dim}.txt", _official_rows(own, suite)
        content = _matlab(rows) if path.suffix == ".mat" else _text(rows)
        clash = path.name.lower() in {other.name.lower() for other in contents}
        if clash or own["run"].duplicated().any():
            raise ValueError(f"{path.name} would hold two sets of runs; write them to two folders")
        contents[path], about[path.name] = content, entry

    _saved(contents)
    manifest.write_text(json.dumps(about, indent=1) + "\n")
    if rules and not is_edited:
        readme.write_bytes(_readme(about))
    for algorithm, own in runs.groupby("algorithm", sort=False) if rules else ():
        if faults := "; ".join(_faults(own)):
            warnings.warn(f"{algorithm} is no valid entry to {competition}: {faults}", stacklevel=2)
    return list(contents)


def _saved(contents: dict[Path, bytes]) -> list[Path]:
    for path, content in contents.items():
        if path.exists() and content not in (old := path.read_bytes(), old.replace(b"\r", b"")):
            raise ValueError(f"{path} exists with other runs; remove it, or choose another folder")
    for path, content in contents.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return list(contents)


def _logs(runs: pd.DataFrame, folder: Path, maker: str) -> dict[Path, bytes]:
    twice = runs.duplicated(["algorithm", "function", "dim", "run"])
    if runs["suite"].nunique() > 1 or twice.any():
        raise ValueError("a folder of logs holds one suite, and one budget for each dimension")
    return {
        folder / encoded(str(title)) / path: text.encode()
        for (title, _), own in runs.groupby(["algorithm", "function"], sort=False)
        for path, text in (ioh_files if maker == "ioh" else coco_files)(own).items()
    }


def _readme(about: dict[str, About]) -> bytes:
    """What the organisers ask to find beside an entry's files."""
    line = "{}: {algorithm}, {suite} F{function} at {dim}-D, {runs} runs of {budget} evaluations\n"
    files = [line.format(name, **entry) for name, entry in about.items() if "runs" in entry]
    return "".join([_ABOUT_ENTRIES, "\n", *files]).encode()


def _faults(runs: pd.DataFrame) -> list[str]:
    """How one algorithm's runs depart from the protocol."""
    absent = ", ".join(f"F{f}" for f in FUNCTIONS if f not in {*runs["function"]})
    breaches = runs.reindex(columns=["outside", "uncounted"]) > 0
    found = {
        f"it lacks {absent}": absent,
        f"each function needs {RUNS} runs": (runs.groupby("function").size() != RUNS).any(),
        f"the dimension must be {DIM}": (runs["dim"] != DIM).any(),
        f"the budget must be {BUDGET:,}": (runs["budget"] != BUDGET).any(),
        "it evaluated points outside the box": breaches["outside"].any(),
        "it made evaluations that were not counted": breaches["uncounted"].any(),
    }
    return [fault for fault, holds in found.items() if holds]


def _official_rows(runs: pd.DataFrame, suite: str) -> Floats:
    final = runs["error"].to_numpy()
    # Curves are kept in single precision, and must not round to below the exact final error.
    rows = np.maximum(np.stack(runs["official"].to_list()).T, final)
    rows[-1] = final
    if suite == "cec2022":
        if "evals" not in runs or runs["evals"].isna().any():
            raise ValueError("the format of CEC 2022 needs every run's `evals`")
        rows = np.vstack([np.maximum(rows, ZERO_BELOW), runs["evals"]])
    return rows


def _text(rows: Floats) -> bytes:
    return "".join(" ".join(map(repr, row)) + "\n" for row in rows.tolist()).encode()


def _matlab(rows: Floats) -> bytes:
    from scipy.io import savemat

    savemat(file := io.BytesIO(), {"Min_EV": rows})
    title = b"MATLAB 5.0 MAT-file".ljust(116)  # without the date, so equal runs give equal files
    return title + file.getvalue()[len(title) :]
