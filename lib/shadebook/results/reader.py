"""`read_results`: other people's runs, as a frame that joins ours."""

import json
import re
import warnings
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from shadebook.problems import SUITES
from shadebook.problems.benchmark import ZERO_BELOW
from shadebook.results import cells, submission, tidy
from shadebook.results.cells import NotResultsError, ResultFileError

MANIFEST = "shadebook.json"  # beside the files that `write_results` made

_ENDINGS = {".txt", ".dat", ".mat", ".csv", ".tsv", ".xlsx", ".xls"}
_REUSED = {"cec2018": "cec2017", "cec2024": "cec2017", "cec2025": "cec2017"}
_COLUMNS = ["algorithm", "suite", "function", "dim", "budget", "run", "error", "evals"]
_NUMBERINGS = (
    "numbering='official' if they go up to 30, with the withdrawn F2 counted, or "
    "numbering='without-f2' if they go up to 29, so that their 2 is F3"
)


def read_results(
    path: str | Path,
    *,
    algorithm: str | None = None,
    suite: str | None = None,
    function: int | None = None,
    dim: int | None = None,
    budget: int | None = None,
    numbering: Literal["official", "without-f2"] | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """The runs in a result file, or in all those of a folder, one in each row.

    A file is a competition's matrix of checkpoints by runs (text, MATLAB or Excel), or a table of
    runs with a header (text or Excel), of at most 50 MB. There are always the columns run and
    error, and those others of `load_runs` that the files and the arguments settle.

    Parameters
    ----------
    algorithm, suite, function, dim, budget
        What the files do not say, or what their names say wrongly. `function` is the official
        number. A number in a file's name is used only once the suite is known.
    numbering
        For CEC 2017: whether the files count the withdrawn F2.
    decimal, encoding, sheet
        Asked for by an error where a file is ambiguous.
    """
    path = Path(path).expanduser()
    for name, value, valid in (
        ("numbering", numbering, ("official", "without-f2")),
        ("decimal", decimal, (".", ",")),
    ):
        if value is not None and value not in valid:
            raise ValueError(f"{name} must be {valid[0]!r} or {valid[1]!r}, not {value!r}")
    stated = {"algorithm": algorithm, "suite": suite, "function": function, "dim": dim}
    stated = {
        key: value for key, value in (stated | {"budget": budget}).items() if value is not None
    }
    if suite is not None:
        stated["suite"] = _suite(path, suite)
    form: dict[str, Any] = {"decimal": decimal, "encoding": encoding, "sheet": sheet}

    runs = _read_folder(path, stated, form) if path.is_dir() else _read_file(path, stated, **form)
    runs = _officially_numbered(path, runs, numbering)
    return _finished(runs)


def _read_folder(folder: Path, stated: dict[str, Any], form: dict[str, Any]) -> pd.DataFrame:
    parts, others = [], []
    for file in sorted(folder.iterdir()):
        if file.suffix.lower() not in _ENDINGS or file.name.startswith((".", "~$")):
            continue
        try:
            part = _read_file(file, stated, **form, among_others=True)
        except NotResultsError:
            if "function" in submission.from_name(file):
                raise
            others.append(file.name)
            continue
        for column in "suite", "dim", "function":
            if column not in part:
                raise ResultFileError(file, f"it does not say its {column}; pass {column}=")
        parts.append(part)
    if not parts:
        raise ResultFileError(folder, f"it holds no result files ({', '.join(sorted(_ENDINGS))})")
    if others:
        warnings.warn(f"{folder}: left out, as no results: {', '.join(others)}", stacklevel=3)
    return pd.concat(parts, ignore_index=True)


def _read_file(
    path: Path,
    stated: dict[str, Any],
    decimal: str | None,
    encoding: str | None,
    sheet: str | None,
    among_others: bool = False,
) -> pd.DataFrame:
    """With the working columns file, line, fixed (its function numbers are known to be official)
    and trusted (they are taken to be, unless the user says otherwise).
    """
    cells.check_size(path, path.stat().st_size)
    if not path.is_file():
        raise ResultFileError(path, "it is not a plain file")
    content = path.read_bytes()
    manifest = _manifest(path)
    named = submission.from_name(path, ours=bool(manifest)) | manifest
    if "suite" in named and "suite" not in stated:
        named["suite"] = _suite(path, named["suite"])

    rows, usual, is_table = None, None, False
    if content.startswith(b"PK\3\4"):
        rows, usual = _chosen_sheet(path, cells.sheets(path, content), sheet), "."
        is_table = tidy.header_of(rows) is not None
    elif not content.startswith(b"MATLAB"):
        text = cells.decode(path, content, encoding)
        if table := tidy.rows_of_table(path, text):
            rows, usual, is_table = table[0], None if table[1] == ";" else ".", True
        else:
            rows, usual = submission.rows_of_text(path, text)

    if rows is not None and is_table:
        runs = tidy.read_table(path, rows, decimal, usual)
        return _labelled_table(path, runs, named, stated).assign(file=path)
    if among_others and "function" not in named | stated:
        raise NotResultsError(path, "its name has no function number")

    about = named | stated
    if rows is None:
        matrix, lines = submission.matrix_of_matlab(path, content)
    else:
        matrix, lines = submission.matrix_of(path, rows, decimal, usual)
    runs = submission.read_matrix(path, matrix, lines, about.get("suite"), about.get("dim"))
    if "suite" not in about and "function" not in stated:
        about.pop("function", None)  # it may be a CEC 2017 number that skips F2
    if "suite" in about and "dim" in about and "budget" not in about:
        about["budget"] = _checked(path, SUITES[about["suite"]].budget, about["dim"])
    fixed = bool(manifest) or "function" in stated
    return runs.assign(**about, file=path, line=lines[-1], fixed=fixed, trusted=fixed)


def _labelled_table(
    path: Path, runs: pd.DataFrame, named: dict[str, Any], stated: dict[str, Any]
) -> pd.DataFrame:
    # Who writes "CEC 2017" beside each function means the official numbers, unless they show a 2.
    says_2017 = "suite" in runs and runs["suite"].str.contains("2017").all()
    fixed = "function" in stated
    trusted = fixed or (says_2017 and "function" in runs and 2 not in set(runs["function"]))
    if "suite" in runs:
        runs["suite"] = runs["suite"].map({name: _suite(path, name) for name in set(runs["suite"])})
    for column, value in stated.items():
        found = list(runs[column].unique()) if column in runs else [value]
        if found != [value] and not (column == "algorithm" and len(found) == 1):
            listed = ", ".join(map(str, found))
            raise ResultFileError(path, f"{column}={value!r} was given, but it has {listed}")
        runs[column] = value
    if "suite" not in {*runs, *named}:
        named.pop("function", None)
    runs = runs.assign(**{key: value for key, value in named.items() if key not in runs})
    if "function" in runs and "dim" not in runs and set(runs.get("suite", ())) == {"cec2011"}:
        runs["dim"] = [_checked(path, SUITES["cec2011"].dim_of, f) for f in runs["function"]]
    groups = runs.groupby([c for c in _COLUMNS[:5] if c in runs], sort=False)
    if "run" not in runs:
        runs["run"] = groups.cumcount() + 1
    return runs.assign(fixed=fixed, trusted=trusted)


def _chosen_sheet(
    path: Path, book: dict[str, list[cells.Row]], sheet: str | None
) -> list[cells.Row]:
    tables = [name for name, rows in book.items() if tidy.header_of(rows) is not None]
    choices = [sheet] if sheet else tables or [name for name, rows in book.items() if rows]
    if len(choices) != 1 or choices[0] not in book:
        raise ResultFileError(path, f"pass sheet=, one of {list(book)}")
    return book[choices[0]]


def _manifest(path: Path) -> dict[str, Any]:
    file = path.with_name(MANIFEST)
    try:
        entry = json.loads(file.read_bytes()).get(path.name, {}) if file.exists() else {}
        return {key: entry[key] for key in ("suite", "budget")} if entry else {}
    except (ValueError, KeyError, AttributeError, TypeError) as error:
        raise ResultFileError(file, f"it is damaged; restore or delete it ({error})") from None


def _suite(path: Path, name: str) -> str:
    plain = re.sub(r"^(?:cec)?[-_ ']*(?=20\d\d)", "cec", str(name).lower())
    if (plain := _REUSED.get(plain, plain)) not in SUITES:
        raise ResultFileError(path, f"unknown suite {name!r}; the suites are {', '.join(SUITES)}")
    return plain


def _checked(path: Path, lookup: Any, value: Any, line: int | None = None) -> Any:
    try:
        return lookup(value)
    except ValueError as error:
        raise ResultFileError(path, str(error), line) from None


def _officially_numbered(path: Path, runs: pd.DataFrame, numbering: str | None) -> pd.DataFrame:
    if "function" not in runs:
        return runs
    if "suite" in runs:
        open_to_doubt = runs["suite"] == "cec2017"
    else:  # 1 to 29 is the very shape of a renumbered CEC 2017
        doubtful = numbering is not None or set(runs["function"]) == set(range(1, 30))
        open_to_doubt = pd.Series(doubtful, runs.index)
    if numbering == "without-f2":
        moved = open_to_doubt & (runs["function"] > 1) & ~runs["fixed"]
        if (runs["function"][moved] >= 30).any():
            raise ResultFileError(path, "it has a function 30, so its numbering counts F2")
        runs.loc[moved, "function"] += 1
    elif numbering is None:
        for algorithm, numbers in runs[open_to_doubt & ~runs["trusted"]].groupby("algorithm")[
            "function"
        ]:
            if 1 < numbers.max() < 30:
                message = (
                    f"entrants number CEC 2017 in two ways. For {algorithm}, pass {_NUMBERINGS}"
                )
                raise ResultFileError(path, message)
    return runs


def _finished(runs: pd.DataFrame) -> pd.DataFrame:
    """Checked against the suites, with solved runs at zero, and without the working columns."""
    keys = [column for column in _COLUMNS[:6] if column in runs]
    if (twice := runs[runs.duplicated(keys)]).size:
        again = twice.iloc[0]
        first = runs[(runs[keys].fillna(0) == again[keys].fillna(0)).all(axis=1)].iloc[0]
        message = f"run {again['run']} of {again['algorithm']} is also in {first['file']}"
        raise ResultFileError(again["file"], f"{message}, line {first['line']}", again["line"])

    known = np.zeros(len(runs), dtype=bool)
    if "suite" in runs:
        known = (runs["suite"] != "cec2011").to_numpy()
        for case in runs.drop_duplicates([c for c in keys if c != "run"]).itertuples():
            if "function" in runs:
                _checked(case.file, SUITES[case.suite].kind, case.function, case.line)
            if "dim" in runs:
                _checked(case.file, SUITES[case.suite].budget, case.dim, case.line)
    if (below := runs[known & (runs["error"] < -ZERO_BELOW)]).size:
        fault = below.iloc[0]
        message = f"an error of {fault['error']:g} lies below the optimum"
        raise ResultFileError(fault["file"], message, fault["line"])

    # CEC 2022 has entrants write 1e-8 itself for a solved run.
    rounded = known | ("suite" not in runs)
    for column in {"error", "curve", "official"} & set(runs):
        runs[column] = [
            np.where(np.abs(errors) <= ZERO_BELOW, 0.0, errors)[()] if is_rounded else errors
            for errors, is_rounded in zip(runs[column], rounded, strict=True)
        ]
    return runs[[column for column in (*_COLUMNS, "curve", "official") if column in runs]]
