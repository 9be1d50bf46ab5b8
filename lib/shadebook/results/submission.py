"""The competitions' format: a row for each checkpoint and a column for each run."""

import io
import re
import zlib
from collections import Counter
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import numpy as np
import pandas as pd

from shadebook._base.types import Floats
from shadebook.problems.checkpoints import official_shares
from shadebook.results.cells import (
    COMMENT,
    NotResultsError,
    Numbers,
    ResultFileError,
    Row,
    check_size,
    split,
)

# The rows that each competition asks for. CEC 2024 used the functions of 2017, with 1000.
_ROWS = {
    "cec2011": [14],
    "cec2013": [11],
    "cec2014": [14],
    "cec2015": [17],
    "cec2017": [14, 1000, 1001],
    "cec2020": [16],
    "cec2020-revised": [16],
    "cec2022": [16, 17],
}
_TAGS = {"function": r"[FS]", "dim": r"D"}


def file_name(algorithm: str, function: int, dim: int) -> str:
    """Percent-encoded, so that any title is one harmless name and reads back as it was."""
    safe = re.sub(r"^[-.]", lambda sign: f"%{ord(sign[0]):X}", quote(algorithm, safe=""))
    return f"{safe}_{function}_{dim}.txt"


def from_name(path: Path, *, ours: bool = False) -> dict[str, Any]:
    """What names like jSO_5_30, IMODE2_10, RDE_F4_Min_EV or jSOa_D30_S5 tell."""
    stem, found = path.stem, dict[str, Any]()
    if not ours and (year := re.search(r"(?i)[-_ ]?(cec)[-_ ]?(20\d\d)(?!\d)", stem)):
        found["suite"], stem = f"cec{year[2]}", stem.replace(year[0], "")
    plain = re.fullmatch(r"(.*)_(\d\d?)_(\d+)", stem)
    tags = {
        key: match
        for key, letter in _TAGS.items()
        if (match := re.search(rf"(?i)(?:^|[-_ ]){letter}#?(\d+)(?=$|[-_ ])", stem))
    }
    if not plain and "function" not in tags:
        plain = re.fullmatch(r"(.*[A-Za-z])(\d\d?)_(\d+)", stem)
    if plain:
        stem, found["function"], found["dim"] = plain[1], int(plain[2]), int(plain[3])
    elif "function" in tags:
        found |= {key: int(match[1]) for key, match in tags.items()}
        stem = stem[: min(match.start() for match in tags.values())]
        if dim := re.search(r"(?i)[-_ ](\d+)D(?=$|[-_ ])", path.stem):
            found.setdefault("dim", int(dim[1]))
            stem = stem.removesuffix(dim[0])
    return found | {"algorithm": unquote(stem.strip("_") if not ours else stem) or path.parent.name}


def rows_of_text(path: Path, text: str) -> tuple[list[Row], str | None]:
    """The rows of a file without a header, and the decimal mark that its delimiter implies."""
    text = re.sub(rf"(?m)^\"?sep=.*|^[ \t]*{COMMENT}", "", text)
    last = text.rstrip().rpartition("\n")[2] or text
    sample = max([*text.split("\n", 50)[:50], last], key=len).strip()
    if ";" in sample:
        return split(path, text, ";"), None
    if "," in sample and not re.search(r"\d\"?\s+\"?[-+]?\d", sample):
        return split(path, text, ","), "."
    if "|" in sample:
        return split(path, text, "|"), "."
    return split(path, text.replace('"', ""), None), "."


def matrix_of(
    path: Path, rows: list[Row], decimal: str | None, usual: str | None
) -> tuple[Floats, list[int]]:
    """The numbers, and the line of each row."""
    while rows and not any(re.match(r"[-+]?\.?\d[^a-df-zA-DF-Z]*$", str(c)) for c in rows[0][1]):
        rows = rows[1:]  # a title, or headings such as Run 1
    if (
        len(rows) > 1
        and 2 * len(rows[0][1]) < len(rows[1][1])
        and re.search("[a-z]", str(rows[0][1]))
    ):
        rows = rows[1:]  # a title with a number in it
    if not rows:
        raise NotResultsError(path, "it has neither numbers nor a header with an `error` column")
    width = Counter(len(cells) for _, cells in rows).most_common(1)[0][0]
    number = Numbers.like(path, ((line, c) for line, cells in rows for c in cells), decimal, usual)
    values = []
    for line, cells in rows:
        values.append([number(cell, line) for cell in cells])
        if len(cells) != width:
            raise ResultFileError(path, f"it has {len(cells)} numbers, and others {width}", line)
    return np.array(values), [line for line, _ in rows]


def matrix_of_matlab(path: Path, content: bytes) -> tuple[Floats, list[int]]:
    from scipy.io import matlab

    try:
        found = matlab.whosmat(io.BytesIO(content))
        tables = [
            (name, shape)
            for name, shape, kind in found
            if kind in ("double", "single") and len(shape) == 2 and max(shape) > 1
        ]
        if len(tables) != 1:
            names = [name for name, _, _ in found]
            raise ResultFileError(path, f"it must hold one matrix of numbers, but has {names}")
        ((name, (height, width)),) = tables
        check_size(path, 8 * height * width)
        matrix = matlab.loadmat(io.BytesIO(content), variable_names=[name])[name].astype(float)
    except ResultFileError:
        raise
    except NotImplementedError:
        raise ResultFileError(path, "it is MATLAB 7.3; save it again with -v7") from None
    except (matlab.MatReadError, OSError, ValueError, TypeError, IndexError, zlib.error) as error:
        raise ResultFileError(path, f"it is not a whole MATLAB file ({error})") from None
    if np.isnan(matrix).any():
        raise ResultFileError(
            path, "NaN is not an error", int(np.isnan(matrix).any(1).argmax()) + 1
        )
    return matrix, list(range(1, height + 1))


def read_matrix(
    path: Path, matrix: Floats, lines: list[int], suite: str | None, dim: int | None
) -> pd.DataFrame:
    """Each run's error, its `evals` if the file has them, and its curves if its rows are dated."""
    valid = _ROWS[suite] if suite else sorted({rows for each in _ROWS.values() for rows in each})
    last_line = lines[-1]
    fits_upright = len(matrix) in valid and not _rises(matrix[:-1]).any()
    if not fits_upright and matrix.shape[1] in valid and not _rises(matrix.T[:-1]).any():
        matrix, lines = matrix.T, [0] * matrix.shape[1]  # a row for each run
    if len(matrix) not in valid:
        raise ResultFileError(
            path,
            f"it ends after {len(matrix)} rows, and {suite or 'a competition'} has "
            f"{' or '.join(map(str, valid))}; a table of runs needs an `error` column",
            last_line,
        )

    evals = None
    if len(matrix) in (17, 1001) and suite != "cec2015" and _ends_in_counts(matrix, suite):
        matrix, evals = matrix[:-1], matrix[-1].astype(int)
    if (rises := _rises(matrix)).any():
        row, run = np.argwhere(rises)[0]
        message = f"the error of run {run + 1} rises, which a best-so-far error cannot"
        raise ResultFileError(path, message, lines[row + 1])

    runs = pd.DataFrame({"run": np.arange(matrix.shape[1]) + 1, "error": matrix[-1]})
    if evals is not None:
        runs["evals"] = evals
    if (shares := _shares(len(matrix), suite, dim)) is not None:
        runs["curve"] = list(_held(matrix, shares, np.arange(1, 101) / 100))
        if suite and dim:
            runs["official"] = list(_held(matrix, shares, official_shares(suite, dim)))
    return runs


def _rises(matrix: Floats) -> Any:
    """Where an entry is above the one before it, by more than printing could round."""
    return matrix[1:] > matrix[:-1] + 1e-5 * np.abs(matrix[:-1]) + 1e-7


def _ends_in_counts(matrix: Floats, suite: str | None) -> bool:
    """Whether the last row holds the evaluations used."""
    last = matrix[-1]
    if not np.all(np.isfinite(last) & (last >= 1) & (np.floor(last) == last)):
        return False
    # Runs that end far from solved have all used the budget, which their errors may exceed.
    all_budget = np.all(last == last[0]) and last[0] % 10_000 == 0
    return bool(suite == "cec2022" or _rises(matrix[-2:]).any() or all_budget)


def _shares(rows: int, suite: str | None, dim: int | None) -> Floats | None:
    if rows >= 1000:  # a 1001st row is the first evaluation
        return np.arange(1001 - rows, 1001) / 1000
    if rows == 16:
        return official_shares("cec2020", dim) if dim else None
    usual = {11: "cec2013", 14: "cec2017"}.get(rows) or suite
    return official_shares(usual, dim or 0) if usual and usual != "cec2022" else None


def _held(matrix: Floats, shares: Floats, wanted: Floats) -> Floats:
    """Each run's last noted error at each wanted share of the budget; infinite before the first."""
    rows = np.searchsorted(shares, wanted + 1e-12) - 1
    return np.where(rows >= 0, matrix[rows].T, np.inf)
