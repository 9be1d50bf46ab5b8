"""The folders of IOHprofiler and COCO: reading their logs and index files, and writing them.

In a .dat log, each run has a header and a row for each gain.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unicodedata import normalize

import numpy as np
import pandas as pd

from shadebook._base.text import decoded
from shadebook._base.types import Floats
from shadebook.gate import percents
from shadebook.problems import SUITES
from shadebook.problems.benchmark import ZERO_BELOW
from shadebook.results.cells import ResultFileError, Row, numbers
from shadebook.results.curves import EARLY, About, columns_of
from shadebook.results.request import Request

Log = list[tuple[int, float]]  # evaluations and errors

_HEADERS = {  # and the column that has the error
    "IOHprofiler": (r'(?i)"?(?:evaluations"? "?raw_y|function evaluation"\W+current f)', 1),
    "COCO": (r"% f(?:unction)? evaluations? \|", 2),
}
_COCO_HEADER = "suite = 'bbob', funcId = {}, DIM = {}, Precision = 1.000e-08, algId = '{}', "
_COCO_HEADER += "logger = 'bbob', data_format = 'bbob-new2'"
_COCO_COLUMNS = "% f evaluations | g evaluations | best noise-free fitness - Fopt (0.0e+00)"
_UNKNOWN = 1e99  # stands for the error at the first evaluation, which both readers want


def maker_of(rows: list[Row]) -> str | None:
    text = " ".join(map(str, rows[0][1])) if rows else ""
    return next((name for name, (form, _) in _HEADERS.items() if re.match(form, text)), None)


def runs_of(maker: str, rows: list[Row], about: About, request: Request) -> pd.DataFrame:
    """Each run's least error within the budget. IOHprofiler's last row is not the best."""
    starts = [i for i, (_, cells) in enumerate(rows) if cells[0] == rows[0][1][0]]
    logs, lines, column = list[tuple[Floats, Floats]](), [], _HEADERS[maker][1]
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=True):
        own, last = rows[start + 1 : end], rows[end - 1][0]
        if not own or any(len(cells) < max(column + 1, len(own[0][1])) for _, cells in own):
            raise ResultFileError(f"run {len(logs) + 1} of this log of {maker} is cut off", last)
        at = [line for line, _ in own]
        evals, errors = (numbers([row[i] for _, row in own], at, ".") for i in (0, column))
        if (np.diff(evals) < 0).any() or (len(own) > 3 and (np.diff(errors[:-1]) > 0).all()):
            raise ResultFileError(f"it is no {maker} log of one minimising run at a time", last)
        logs.append((evals, np.minimum.accumulate(errors)))
        lines.append(last)

    # An index has each run's instance and length, and so vouches that it is whole.
    logged = about.pop("logged", None)
    if logged is not None and len(logged) != len(logs):
        raise ResultFileError(f"it has {len(logs)} runs, but its index lists {len(logged)}")
    unlisted = ((number, evals[-1]) for number, (evals, _) in enumerate(logs, start=1))
    instances, ends = np.array(logged or [*unlisted], dtype=int).T
    if "budget" not in about and ends.min() < ends.max():
        raise ResultFileError(f"its runs end at {ends.min()} to {ends.max()}; pass budget=")
    budget = about.get("budget", ends.max())
    dated = [(evals / budget, errors) for evals, errors in logs]
    columns = columns_of(dated, np.ones(1), about)
    final = np.array([curve[-1] for curve in columns["curve"]])
    if not (request.any_checkpoints or logged):
        for i in np.flatnonzero((ends < 0.99 * budget) & (final > ZERO_BELOW)):
            raise ResultFileError(EARLY.format(i + 1, ends[i], budget), lines[i])
    numbered = instances if len({*instances}) == len(logs) else range(1, len(logs) + 1)
    columns |= {"run": numbered, "error": final, "evals": ends.clip(max=budget)}
    kind = f"a log of {maker}" + ", up to the budget" * bool(ends.max() > budget)
    return pd.DataFrame(about | columns | {"budget": budget, "line": lines, "kind": kind})


def indexed(folder: Path) -> dict[Path, About]:
    """The logs that the index files in `folder`, or up to two levels below it, describe."""
    found, longest = dict[Path, About](), dict[tuple[Any, ...], int]()
    for pattern, entries in ("IOHprofiler_*.json", _ioh_entries), ("*.info", _coco_entries):
        for index in sorted(f for depth in range(3) for f in folder.glob("*/" * depth + pattern)):
            try:
                for path, about in entries(normalize("NFC", decoded(index.read_bytes(), None))):
                    log = index.parent / path.replace("\\", "/")
                    if not log.is_file() or index.parent.resolve() not in log.resolve().parents:
                        raise ValueError(f"it names {path}, which is no file in its folder")
                    if about["algorithm"] == "algorithm_name":  # as ioh calls an unnamed one
                        about["algorithm"] = index.resolve().parent.name
                    about["logged"] = found.get(log, {}).get("logged", []) + about["logged"]
                    found[log] = {key: value for key, value in about.items() if value is not None}
                    key = about["algorithm"], about["dim"]
                    longest[key] = max(longest.get(key, 0), *(n for _, n in about["logged"]))
            except (ValueError, LookupError, TypeError) as error:
                cause = f"it lacks {error}" if isinstance(error, KeyError) else error
                raise ResultFileError(f"this index cannot be used: {cause}", 0, index) from None
    return {f: {"budget": longest[a["algorithm"], a["dim"]]} | a for f, a in found.items()}


def _ioh_entries(text: str) -> Iterator[tuple[str, About]]:
    index = json.loads(text)
    if index["maximization"]:
        raise ValueError("its runs maximise")
    suite = str(index.get("suite")).lower()
    about = {"algorithm": index["algorithm"]["name"], "function": int(index["function_id"])}
    about["suite"] = None if suite in ("none", "unknown_suite") else suite
    for each in index["scenarios"]:
        runs = [(int(run["instance"]), int(run["evals"])) for run in each["runs"]]
        sizes = {"dim": int(each["dimension"]), "budget": int(each.get("budget", 0)) or None}
        yield each["path"], about | sizes | {"logged": runs}


def _coco_entries(text: str) -> Iterator[tuple[str, About]]:
    for header, comment, runs in re.findall(r"(?m)^(.*funcId.*)\n(%.*)\n(.*)", text):
        says = {k: v.strip("'") for k, v in re.findall(r"(\w+) = ('.*?'(?=,|$)|[^,]*)", header)}
        about = {"algorithm": says["algId"], "suite": says.get("suite", "bbob")}
        about |= {"function": int(says["funcId"]), "dim": int(says["DIM"])}
        about |= json.loads(comment[11:]) if comment.startswith("% shadebook") else {}
        logged = [(int(i), int(n)) for i, n in re.findall(r" (\d+):(\d+)\|", runs)]
        yield runs.partition(",")[0].strip(), about | {"logged": logged}


def ioh_files(runs: pd.DataFrame) -> dict[str, str]:
    """The index and the logs of one algorithm on one function, by their paths."""
    title, suite, function = runs[["algorithm", "suite", "function"]].iloc[0]
    files, scenarios = {}, []
    for dim, budget, logs in _logs(runs):
        path, each = f"data_f{function}_{suite}/IOHprofiler_f{function}_DIM{dim}.dat", []
        files[path] = _text(logs, "evaluations raw_y", "{} {!r}")
        for number, log in logs.items():
            best = dict(zip(["evals", "y"], min(log, key=lambda row: row[1]), strict=True), x=[])
            each.append({"instance": number, "evals": log[-1][0], "best": best})
        scenarios.append({"dimension": dim, "budget": budget, "path": path, "runs": each})
    index = {
        "version": "0.3.18", "suite": suite, "function_id": int(function), "maximization": False,
        "function_name": SUITES[suite].name_of(function), "algorithm": {"name": title, "info": ""},
        "attributes": ["evaluations", "raw_y"], "scenarios": scenarios,
    }  # fmt: skip
    return files | {f"IOHprofiler_f{function}_{suite}.json": json.dumps(index, indent=1)}


def coco_files(runs: pd.DataFrame) -> dict[str, str]:
    """The same. COCO knows only its own suites and plain names, so ours stand in a comment."""
    title, suite, function = runs[["algorithm", "suite", "function"]].iloc[0]
    files, index = dict[str, str](), ""
    for dim, budget, logs in _logs(runs):
        stem = f"data_f{function}/bbobexp_f{function}_DIM{dim}"
        text = _text(logs, _COCO_COLUMNS, "{0} 0 {1!r} {1!r} {1!r}")
        files |= {f"{stem}.dat": text, f"{stem}.tdat": text}
        header = _COCO_HEADER.format(function, dim, re.sub("[^ -~]|[',]", "_", title))
        ours = json.dumps({"algorithm": title, "suite": suite, "budget": budget})
        ends = "".join(f", {n}:{log[-1][0]}|{log[-1][1]:.1e}" for n, log in logs.items())
        index += f"{header}\n% shadebook {ours}\n{stem}.dat{ends}\n"
    return files | {f"bbobexp_f{function}.info": index}


def _logs(runs: pd.DataFrame) -> Iterator[tuple[int, int, dict[int, Log]]]:
    """For each dimension, the budget and each run: its first row, each gain, and its last."""
    for (dim, budget), own in runs.sort_values("run").groupby(["dim", "budget"]):
        marks, logs = percents(int(budget)), {}
        for _, run in own.iterrows():
            end = int(budget if pd.isna(run.get("evals")) else run["evals"])
            errors = np.clip(np.append(run["curve"], run["error"]), run["error"], _UNKNOWN)
            kept = (np.diff(errors[:-1], prepend=_UNKNOWN) < 0) & (marks > 1) & (marks < end)
            gains = zip(marks[kept].tolist(), errors[:-1][kept].tolist(), strict=True)
            logs[int(run["run"])] = [(1, _UNKNOWN), *gains, (end, float(errors[-1]))]
        yield int(dim), int(budget), logs


def _text(logs: dict[int, Log], header: str, row: str) -> str:
    lines = ([header, *(row.format(*each) for each in log)] for log in logs.values())
    return "".join(f"{line}\n" for own in lines for line in own)
