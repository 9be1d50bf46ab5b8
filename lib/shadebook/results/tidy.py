"""A table with a header: from rows of cells to columns with a meaning."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from shadebook._base.types import Ints
from shadebook.results import headings
from shadebook.results.cells import (
    COMMENT,
    Cells,
    NotResultsError,
    Numbers,
    ResultFileError,
    Row,
    SummaryError,
    is_number,
    split,
)
from shadebook.results.curves import counts_up
from shadebook.results.request import Columns

_HEADER_WITHIN = 50  # rows
_AS_WRITTEN = None, "seed", "generation", "checkpoint"  # read further only if they are needed


@dataclass(frozen=True)
class Header:
    """By position, the `meanings` of columns, and those that `spread` errors as "Run 7" does."""

    start: int  # the first row below it
    line: int
    cells: Cells
    meanings: dict[int, Any]
    spread: dict[int, tuple[str, float]]

    @property
    def named(self) -> set[str]:
        """All that its columns say."""
        return {*self.meanings.values(), *(meaning for meaning, _ in self.spread.values())}

    @property
    def has_errors(self) -> bool:
        return bool(self.spread or {"error", "value"} & set(self.meanings.values()))

    @property
    def statistics(self) -> list[Any]:
        """The headings of a summary, unless the table has runs too."""
        unclaimed = [cell for i, cell in enumerate(self.cells) if i not in self.meanings]
        if self.spread or {"run", "seed"} & set(self.meanings.values()):
            return []
        found = any(map(headings.is_statistic, unclaimed))
        return list(filter(headings.is_summarising, self.cells)) if found else []

    @property
    def merit(self) -> tuple[bool, int]:
        return self.has_errors, len(self.meanings) + len(self.spread)


def rows_of_table(path: Path, text: str, told: Columns) -> tuple[list[Row], str | None] | None:
    """The rows and their delimiter, if some delimiter shows a header."""
    opening = "\n".join(line[:5000] for line in text.split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN])
    found = {
        delimiter: header
        for delimiter in (",", ";", "\t", "|", None)
        if (header := header_of(split(path, opening, delimiter), told))
    }
    if not found:
        return None
    delimiter = max(found, key=lambda each: found[each].merit)
    if len(found[delimiter].cells) == 1 and "\t" in found:  # where a comma is no delimiter
        delimiter = "\t"
    return split(path, text, delimiter), delimiter


def header_of(rows: list[Row], told: Columns) -> Header | None:
    """The row that names the most columns of those below it. A title may say "error" too."""
    if not isinstance(told, Mapping):
        for start, (_, cells) in enumerate(rows[:_HEADER_WITHIN]):
            if len(cells) == len(told) and any(map(is_number, cells)):
                return Header(start, 0, tuple(told), dict(enumerate(told)), {})
        return None
    found = []
    forms = [list(map(is_number, cells)) for _, cells in rows[: _HEADER_WITHIN + 1]]
    firsts = [cells[0] for _, cells in rows[: _HEADER_WITHIN + 1]]
    for start, (line, cells) in enumerate(rows[:_HEADER_WITHIN], start=1):
        form = forms[start - 1]
        is_data = any(form) and forms.count(form) > 1  # though its label may say "error"
        if firsts.count(cells[0]) == 1 and headings.guess(cells[0]) == ("function", 0):
            is_data = False  # Function, 1, 2, 3
        if is_data or not re.search(r"(?![eE][-+]?\d)[^\W\d]", str(cells)):
            continue
        below = [row for _, row in rows[start : start + 4] if not _is_comment(row)]
        if cells[0] in ("#", "%") and below and len(below[0]) < len(cells):
            cells = cells[1:]  # as NumPy writes a header
        meanings = headings.meanings(cells, below[0] if below else (), told)
        header = Header(start, line, cells, meanings, _spread(cells, meanings))
        if _heads_a_table(header, below or [cells]):
            found.append(header)
    return max(found, key=lambda header: header.merit, default=None)


def _heads_a_table(header: Header, below: list[Cells]) -> bool:
    """And is no title, nor the headings of a matrix."""
    cells, widths = header.cells, [len(row) for row in below]
    if header.spread:  # runs side by side, after at most a label, are a matrix
        others = [cell for i, cell in enumerate(cells) if i and i not in header.spread]
        keyed = bool(header.named & {"algorithm", "function", "dim"})
        keyed |= not all(map(headings.is_summarising, others))
        return keyed and max(header.spread) < max(widths) <= len(cells)
    if header.has_errors:
        fitting = (row for row in below if len(row) <= len(cells) and any(map(is_number, row)))
        return len(header.meanings) > 1 or below == [cells] or any(fitting)
    known = len(header.meanings) + sum(map(headings.is_value, cells)) + len(header.statistics)
    words = not any(is_number(cell) or headings.numbered(cell) for cell in cells)
    return words and len(cells) in widths and known >= min(2, len(cells))


def _spread(cells: Cells, meanings: dict[int, Any]) -> dict[int, tuple[str, float]]:
    """Headings such as 0.01 or error_1 count runs, unless they are uneven or a column has those."""
    free = {i: cell for i, cell in enumerate(cells) if i not in meanings}
    found: dict[int, tuple[str, float]] = {
        i: each for i, cell in free.items() if (each := headings.numbered(cell))
    }
    if not found and meanings:
        texts = {i: str(cell).replace(",", ".") for i, cell in free.items()}
        found = {i: ("error", float(x)) for i, x in texts.items() if re.fullmatch(headings.MARK, x)}
    over = {meaning for meaning, _ in found.values()}
    if over == {"error"}:
        counted = counts_up(np.array([number for _, number in found.values()]))
        over = {"run" if counted and "run" not in meanings.values() else "checkpoint"}
    if len(found) < 2 or len(over) > 1 or {*meanings.values()} & {*over, "error", "value"}:
        return {}
    return {i: (min(over), number) for i, (_, number) in found.items()}


def _is_comment(cells: Cells) -> bool:
    return len(cells) == 1 and bool(re.match(COMMENT, str(cells[0])))


def read_columns(
    path: Path, rows: list[Row], header: Header, decimal: str | None, usual: str | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The columns with a meaning, and each row's `line`; and the other columns, as they stand."""
    body = _body(path, rows, header)
    lines, width = np.array([line for line, _ in body]), len(header.cells)
    grid = np.array([cells + ("",) * (width - len(cells)) for _, cells in body], dtype=object)
    errors = [*header.spread] or [i for i, m in header.meanings.items() if m in ("error", "value")]
    sample = ((line, cells[i]) for line, cells in body for i in errors)
    number = Numbers.like(path, sample, decimal, usual)
    known: dict[str, Any] = {"line": lines}
    for i, meaning in header.meanings.items():
        if meaning in ("error", "value"):
            known |= {"error": number.many(grid[:, i], lines), "is_value": meaning == "value"}
        elif meaning:
            cells = _parsed(number, meaning, grid[:, i], lines)
            # A variant's name may stand in a column of its own.
            known[meaning] = known[meaning] + " " + cells if meaning in known else cells
    others = [i for i in range(width) if i not in header.meanings | header.spread]
    rest = pd.DataFrame(grid[:, others], columns=[header.cells[i] for i in others], dtype=object)
    table = pd.DataFrame(known)
    if header.spread:
        table = pd.concat(
            table.assign(**{meaning: value}, error=number.many(grid[:, i], lines))
            for i, (meaning, value) in header.spread.items()
        ).sort_index(kind="stable")
    return table.reset_index(drop=True), rest.loc[table.index].reset_index(drop=True)


def _body(path: Path, rows: list[Row], header: Header) -> list[Row]:
    """The rows below the header, once that is seen to be of a table of runs."""
    cells, meanings = header.cells, [meaning for meaning in header.meanings.values() if meaning]
    if header.statistics and not header.has_errors:
        raise SummaryError(path, header.statistics, header.line)
    if not header.has_errors:
        unclaimed = [cell for i, cell in enumerate(cells) if i not in header.meanings]
        likely = next(filter(headings.is_value, cells), unclaimed[-1] if unclaimed else "Heading")
        raise NotResultsError(
            path,
            f"its header has no `error` column, only {', '.join(map(str, cells))}; pass "
            f"columns={{{likely!r}: 'error'}} for errors, or {{{likely!r}: 'value'}} for the "
            "objective's values, from which the optimum is then taken",
            header.line,
        )
    meanings = ["error" if meaning == "value" else meaning for meaning in meanings]
    meanings += [
        "error"
        for i, cell in enumerate(cells)
        if i not in header.meanings and headings.guess(cell) == ("error", 0) and not header.spread
    ]
    if any(meanings.count(meaning) > 1 for meaning in meanings if meaning != "algorithm"):
        cure = "pass columns={heading: None} for the one to ignore"
        raise ResultFileError(
            path, f"two of these columns mean the same: {[*cells]}; {cure}", header.line
        )
    body = [row for row in rows[header.start :] if row[1] != cells and not _is_comment(row[1])]
    if not body:
        raise ResultFileError(path, "there are no runs under the header", header.line)
    needed = [i for i, meaning in header.meanings.items() if meaning not in _AS_WRITTEN]
    least = max([*needed, *header.spread]) + 1
    for line, row in body:
        if not least <= len(row) <= len(cells):
            raise ResultFileError(
                path, f"it has {len(row)} cells, and the header {len(cells)}", line
            )
    return body


def _parsed(number: Numbers, meaning: str, cells: NDArray[Any], lines: Ints) -> pd.Series:
    """Reads each distinct cell once."""
    if meaning in _AS_WRITTEN:
        return pd.Series(cells, dtype=object)
    distinct = pd.Series(cells, dtype=object).drop_duplicates()
    read = _name if meaning in ("algorithm", "suite") else _count
    values = pd.Series([read(number, cell, lines[i]) for i, cell in distinct.items()])
    return values[pd.factorize(cells)[0]].reset_index(drop=True)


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
        if cell.isdecimal():
            return int(cell)
        tags = f"{headings.FUNCTION}|{headings.RUN}|r|d|dim"
        cell = re.sub(rf"(?i)^(?:{tags})[-_ #=]*(?=\d)|[-\s]?d$", "", cell)  # F5, D30, 30-D
        cell = re.sub(r"[., ](?=\d{3}(?:[., ]|$))", "", cell) if _is_grouped(cell) else cell
    value = number(cell, line)
    if value < 0 or value % 1 != 0:
        raise ResultFileError(number.path, f"{cell!r} is not a whole number", line)
    return int(value)


def _is_grouped(text: str) -> bool:
    """300,000 and 300.000 are one count, whichever the decimal mark. 30.000 may be thirty."""
    return bool(re.fullmatch(r"[1-9]\d{0,2}([., ]\d{3}){2,}|[1-9]\d{2}[., ]\d{3}", text))
