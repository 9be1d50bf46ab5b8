"""A table with a header and a row for each run."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from shadebook.results.cells import COMMENT, Numbers, ResultFileError, Row, split

_HEADINGS = {
    "algorithm": ["algorithm", "algo", "method", "optimizer", "optimiser"],
    "suite": ["suite", "benchmark"],
    "function": ["function", "func", "problem", "fid", "functionnumber", "functionid"],
    "dim": ["dim", "dimension", "dimensions", "d"],
    "budget": ["budget", "maxfes", "maxevals"],
    "run": ["run", "trial", "repetition", "runid", "runnumber"],
    "error": ["error", "finalerror", "errorvalue", "besterror"],
    "evals": ["evals", "evaluations", "fes", "nfev"],
}
_COLUMN = {heading: column for column, headings in _HEADINGS.items() for heading in headings}
_HEADER_WITHIN = 50  # rows


def rows_of_table(path: Path, text: str) -> tuple[list[Row], str | None] | None:
    """The rows and their delimiter, if some delimiter shows a header."""
    opening = "\n".join(line[:5000] for line in text.split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN])
    widths = {}
    for delimiter in ",", ";", "\t", "|", None:
        rows = split(path, opening, delimiter)
        if (start := header_of(rows)) is not None:
            widths[delimiter] = len(_columns(rows[start][1]))
    if not widths:
        return None
    delimiter = max(widths, key=widths.__getitem__)
    if widths[delimiter] == 1 and len(widths) == 5:  # a lone column, where a comma is no delimiter
        delimiter = "\t"
    return split(path, text, delimiter), delimiter


def header_of(rows: list[Row]) -> int | None:
    """The row that names the most columns, `error` among them. A title may say "error" too."""
    named = [_columns(cells) for _, cells in rows[:_HEADER_WITHIN]]
    found = [i for i, columns in enumerate(named) if "error" in columns.values()]
    return max(found, key=lambda i: len(named[i]), default=None)


def read_table(path: Path, rows: list[Row], decimal: str | None, usual: str | None) -> pd.DataFrame:
    """The columns that we know, and each run's `line`."""
    start = header_of(rows) or 0
    line, header = rows[start]
    columns = _columns(header)
    if len(set(columns.values())) < len(columns):
        raise ResultFileError(path, f"two of these columns mean the same: {header}", line)
    body = [
        (line, cells)
        for line, cells in rows[start + 1 :]
        if cells != header and not (len(cells) == 1 and re.match(COMMENT, str(cells[0])))
    ]
    if not body:
        raise ResultFileError(path, "there are no runs under the header", line)
    for line, cells in body:
        if not max(columns) < len(cells) <= len(header):
            found = f"it has {len(cells)} cells, and the header {len(header)}"
            raise ResultFileError(path, found, line)

    errors = next(i for i, column in columns.items() if column == "error")
    number = Numbers.like(path, ((line, cells[errors]) for line, cells in body), decimal, usual)
    read: dict[str, Callable[..., Any]] = {"algorithm": _name, "suite": _name}
    read["error"] = Numbers.__call__
    return pd.DataFrame(
        {
            column: [read.get(column, _count)(number, cells[i], line) for line, cells in body]
            for i, column in columns.items()
        }
        | {"line": [line for line, _ in body]}
    )


def _columns(cells: list[Any]) -> dict[int, str]:
    plain = (re.sub(r"[\W_]", "", str(cell).lower()) for cell in cells)
    return {i: _COLUMN[name] for i, name in enumerate(plain) if name in _COLUMN}


def _name(number: Numbers, cell: Any, line: int) -> str:
    name = str(cell)
    if not name:
        raise ResultFileError(number.path, "a name is missing", line)
    if re.search("[\udc80-\udcff]", name):
        cure = "say how it was saved, for instance encoding='cp1252'"
        raise ResultFileError(number.path, f"a name is not UTF-8; {cure}", line)
    return re.sub("^'(?=[-=+@])", "", name)  # the apostrophe that keeps it from being a formula


def _count(number: Numbers, cell: Any, line: int) -> int:
    if isinstance(cell, str):
        cell = re.sub(r"(?i)^[fd]\s*|[-\s]?d$", "", cell)  # F5, D30, 30-D
        cell = re.sub(r"[., ](?=\d{3}(?:[., ]|$))", "", cell) if _is_grouped(cell) else cell
    value = number(cell, line)
    if value < 0 or value % 1 != 0:
        raise ResultFileError(number.path, f"{cell!r} is not a whole number", line)
    return int(value)


def _is_grouped(text: str) -> bool:
    """300,000 and 300.000 are one count, whichever the decimal mark. 30.000 may be thirty."""
    return bool(re.fullmatch(r"[1-9]\d{0,2}([., ]\d{3}){2,}|[1-9]\d{2}[., ]\d{3}", text))
