"""`read_results`: other people's runs, as a frame that joins ours."""

import sys
import warnings
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from shadebook._base.checks import whole
from shadebook.results import (
    cells,
    headings,
    joined,
    labels,
    margins,
    matrix,
    names,
    table_runs,
    tidy,
)
from shadebook.results.cells import NotResultsError, ResultFileError, Row, SummaryError
from shadebook.results.names import Name
from shadebook.results.request import Checkpoints, Columns, Request


def read_results(
    path: str | Path,
    *,
    algorithm: str | None = None,
    suite: str | None = None,
    function: int | None = None,
    dim: int | None = None,
    budget: int | None = None,
    numbering: Literal["official", "without-f2"] | None = None,
    columns: Columns | None = None,
    pattern: names.Pattern | None = None,
    checkpoints: Checkpoints | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    quiet: bool = False,
) -> pd.DataFrame:
    """The runs in a result file, or in all those of a folder, one in each row.

    A file is a matrix of checkpoints by runs, a list of final errors, or a table with a header,
    as text, MATLAB or Excel, of at most 100 MB. There are always the columns run and error, and
    those others of `load_runs` that the files and the arguments settle. A line that says how the
    files were understood is printed to standard error, unless `quiet`, and is `attrs["read"]`.

    Parameters
    ----------
    algorithm, suite, function, dim, budget
        They supply what the files do not say, and select among what they do. For a single file
        they also correct its name. `function` is the official number. A number in a file's name
        is used only once the suite is known.
    numbering
        For CEC 2017: whether the files count the withdrawn F2.
    columns
        A dict from a table's headings to what they hold: algorithm, suite, function, dim, budget,
        run, seed, error, value (of the objective), evals (that a run used), checkpoint,
        generation, or None for a column to ignore. For a table without a header, a list of these.
    pattern
        How the files are named, as in "{algorithm}_{dim}_{function}*", or a regular expression
        with such groups. Files that do not fit are not read.
    checkpoints
        When each run's errors were noted, as evaluations or as shares of the budget, up to its
        end. "any" takes the last error of each run as final, however many there are.
    decimal, encoding, sheet
        Asked for by an error where a file is ambiguous.
    """
    path = Path(path).expanduser()
    path.stat()  # so that a missing file is reported as one
    stated: dict[str, Any] = {"function": function, "dim": dim, "budget": budget}
    stated = {key: whole(key, value) for key, value in stated.items() if value is not None}
    stated |= {} if algorithm is None else {"algorithm": algorithm}
    stated |= {} if suite is None else {"suite": names.suite_of(path, suite)}
    request = Request(stated, numbering, columns or {}, checkpoints, decimal, encoding, sheet)

    notes: list[str] = []
    left_out: list[str] = []
    named = labels.named_files(path, pattern, suite, request, notes)
    if path.is_dir():
        runs = _read_folder(path, named, request, left_out)
    else:
        runs = _read_file(path, named[path], request, alone=True)
    runs = joined.finished(path, runs, request, notes, left_out)
    if left_out:
        warnings.warn(f"{path}: left out {'; '.join(left_out)}", stacklevel=2)
    frame = joined.public(runs)
    frame.attrs["read"] = _account(path, runs, frame, notes)
    if not quiet:
        print(frame.attrs["read"], file=sys.stderr)
    return frame


def _read_folder(
    folder: Path, named: dict[Path, Name], request: Request, left_out: list[str]
) -> pd.DataFrame:
    firm = [name.says for name in named.values() if name.firm]
    parts, faults, has_sure_runs = [], [], False
    for file, name in named.items():
        guessed = not name.firm and "function" in name.says
        try:
            if guessed and name.says in firm:
                raise NotResultsError(file, "another file is named for the same problem")
            parts.append(_placed(file, _read_file(file, name, request, alone=False)))
            has_sure_runs |= not guessed
        except ResultFileError as error:
            if not isinstance(error, SummaryError):
                if not guessed and (name.firm or not isinstance(error, NotResultsError)):
                    raise
                faults += [error] * guessed
            left_out.append(error.brief)
    if faults and not has_sure_runs:  # beside sure runs, notes_1.txt is something else
        raise faults[0]
    if not parts:
        why = "; ".join(left_out[:3]) or f"none ends in {', '.join(labels.ENDINGS)}"
        raise ResultFileError(folder, f"it holds no result files that can be read: {why}")
    return pd.concat(parts, ignore_index=True)


def _placed(path: Path, runs: pd.DataFrame) -> pd.DataFrame:
    for key in "suite", "dim", "function":
        if key not in runs and "error" in runs:
            cure = f"pass {key}=, or pattern= or columns= to say where it stands"
            raise ResultFileError(path, f"it does not say its {key}; {cure}")
    return runs


def _read_file(path: Path, name: Name, request: Request, *, alone: bool) -> pd.DataFrame:
    """With the working columns file, line, kind, is_value, fixed (its function numbers are known
    to be official) and trusted (they are taken to be, unless the user says otherwise).
    """
    rows, usual_mark, header = _rows(path, request)
    about, fixed = labels.about_file(path, name, header, request, alone=alone)
    working = {"file": path, "fixed": fixed, "trusted": fixed, "is_value": False}
    run = about.pop("run", 1)
    found = set(map(headings.plain, header.cells if header else ()))
    if alone and (absent := [each for each in request.told if headings.plain(each) not in found]):
        raise ResultFileError(path, f"columns= names {absent}, but it has no such heading")
    if header:
        table, rest = tidy.read_columns(path, rows, header, request.decimal, usual_mark)
        table = labels.labelled(path, table, about, working)
        run = 1 if "run" in table else run
        runs = table_runs.runs_of(path, table, rest, header, request)
    elif not (alone or "function" in about | name.says):
        lack = "its name shows no function, and it has no header with an `error` column"
        raise NotResultsError(path, f"{lack}; pattern= or columns= can say where they stand")
    elif joined.is_unwanted(about, request.stated):
        return pd.DataFrame([about | working])  # its labels are enough to say so
    else:
        block = margins.block_of(path, rows, request.decimal, usual_mark)
        runs = matrix.runs_of(path, block, about, request).assign(**working)
    return runs.assign(run=run) if (runs["run"] == 1).all() else runs  # a file for each run


def _rows(path: Path, request: Request) -> tuple[list[Row], str | None, tidy.Header | None]:
    """The cells, the decimal mark that such a file usually has, and its header if it is a table."""
    cells.check_size(path, path.stat().st_size)
    if not path.is_file():
        raise ResultFileError(path, "it is not a plain file")
    content, told, mark = path.read_bytes(), request.columns, "."
    if content.startswith(b"MATLAB"):
        rows = cells.matlab_rows(path, content)
    elif content.startswith(b"PK\3\4"):
        rows = _chosen_sheet(path, cells.sheets(path, content), request)
    else:
        text = cells.decode(path, content, request.encoding)
        if not (table := tidy.rows_of_table(path, text, told)):
            return *margins.rows_of_text(path, text, request.decimal), None
        rows, mark = table[0], "" if table[1] == ";" else "."
    return rows, mark or None, tidy.header_of(rows, told)


def _chosen_sheet(path: Path, book: dict[str, list[Row]], request: Request) -> list[Row]:
    found = {name: tidy.header_of(rows, request.columns) for name, rows in book.items()}
    headers = {name: header for name, header in found.items() if header and header.has_errors}
    tables = [name for name, header in headers.items() if not header.statistics] or [*headers]
    filled = [name for name, rows in book.items() if rows]
    choices = [request.sheet] if request.sheet else tables or filled
    if len(choices) != 1 or choices[0] not in book:
        raise ResultFileError(path, f"pass sheet=, one of {list(book)}")
    return book[choices[0]]


def _account(path: Path, runs: pd.DataFrame, frame: pd.DataFrame, notes: list[str]) -> str:
    """One line on how the files were understood."""

    def listed(key: str) -> str:
        if key not in frame:
            return f"{key} unknown"
        values = [v if isinstance(v, str) else int(v) for v in sorted(frame[key].dropna().unique())]
        shown = values if len(values) < 7 else [*values[:3], "...", f"{values[-1]} ({len(values)})"]
        return f"{key} {', '.join(map(str, shown))}"

    sizes = runs.groupby([key for key in table_runs.KEYS if key in runs], dropna=False).size()
    each = " to ".join(map(str, sorted({sizes.min(), sizes.max()})))
    files = f"{count} files, " if (count := runs["file"].nunique()) > 1 else ""
    parts = [
        f"{path.resolve().name}: {files}read as {' or '.join(runs['kind'].unique())}",
        *map(listed, table_runs.KEYS),
        f"runs {each}" + " each" * (len(sizes) > 1),
    ]
    return "; ".join([*parts, *notes]) + "."
