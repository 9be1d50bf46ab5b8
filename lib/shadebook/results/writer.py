"""`write_results`: runs as files for a competition."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

from shadebook.problems.benchmark import ZERO_BELOW
from shadebook.results.labels import MANIFEST
from shadebook.results.names import encoded

_KEYS = ["algorithm", "suite", "function", "dim", "budget"]


def write_results(runs: pd.DataFrame, folder: str | Path) -> list[Path]:
    """Write a file NAME_FUNCTION_DIM.txt for each algorithm and problem, and return their paths.

    A file has a row for each of its competition's checkpoints and a column for each run, and the
    function numbers are the official ones. `read_results(folder)` reads them back with no further
    arguments. A file that is there already with other content is an error, and nothing is written.
    """
    needed = [*_KEYS, "run", "error", "official"]
    if lacking := [name for name in needed if name not in runs or runs[name].isna().any()]:
        raise ValueError(f"writing results needs, for every run, the columns {lacking}")
    folder = Path(folder).expanduser()
    manifest = folder / MANIFEST
    about = json.loads(manifest.read_bytes()) if manifest.exists() else {}
    texts: dict[Path, str] = {}
    for (algorithm, suite, function, dim, budget), own in runs.groupby(_KEYS, sort=False):
        path = folder / f"{encoded(str(algorithm))}_{function}_{dim}.txt"
        text = _text(own.sort_values("run"), suite)
        clash = path.name.lower() in {other.name.lower() for other in texts}
        if clash or own["run"].duplicated().any():
            raise ValueError(f"{path.name} would hold two sets of runs; write them to two folders")
        if path.exists() and path.read_text(errors="replace") != text:
            raise ValueError(f"{path} exists with other runs; remove it, or choose another folder")
        texts[path] = text
        about[path.name] = {"suite": suite, "budget": int(budget)}

    folder.mkdir(parents=True, exist_ok=True)
    manifest.write_text(json.dumps(about, indent=1) + "\n")
    for path, text in texts.items():
        path.write_text(text)
    return list(texts)


def _text(runs: pd.DataFrame, suite: str) -> str:
    final = runs["error"].to_numpy()
    # Curves are kept in single precision, and must not round to below the exact final error.
    rows = np.maximum(np.stack(runs["official"].to_list()).T, final)
    rows[-1] = final
    if suite == "cec2022":
        if "evals" not in runs or runs["evals"].isna().any():
            raise ValueError("the format of CEC 2022 needs every run's `evals`")
        rows = np.vstack([np.maximum(rows, ZERO_BELOW), runs["evals"]])
    return "".join(" ".join(map(repr, row)) + "\n" for row in rows.tolist())
