"""What stands around a block of numbers: titles, headings above it, and labels at its left."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import dropwhile, repeat, takewhile
from pathlib import Path
from typing import Any

import numpy as np

from shadebook._base.types import Floats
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

_NO_VALUE = r"(?i)nan|n/?a|none|null|-*|\?|#.*"


@dataclass(frozen=True)
class Block:
    """Without rows and columns such as "Mean". `top` and `left` are empty if the file has none."""

    numbers: Floats
    lines: list[int]
    top: list[str]
    left: list[str]


def rows_of_text(path: Path, text: str, decimal: str | None) -> tuple[list[Row], str | None]:
    """The rows of a file without a header, and the decimal mark that its delimiter implies."""
    text = re.sub(rf"\n(?:\"?sep=.*|[ \t]*{COMMENT})", "\n", "\n" + text)[1:]
    if text.lstrip().startswith("["):  # as Python prints a list
        text = text.replace("[", "").replace("]", "")
    lines = [line.strip() for line in text.split("\n", 50)[:50]]
    lines = [line for line in lines if line and not re.search("[a-df-z]{3}", line)]
    sample = max([*lines, text.rstrip().rpartition("\n")[2].strip()], key=len)
    if ";" in sample:
        return split(path, text, ";"), None
    if "," in sample and decimal != "." and _has_decimal_commas(lines):
        return split(path, text, None), None
    if "," in sample and not re.search(r"\d\"?\s+\"?[-+]?\d", sample):
        return split(path, text, ","), "."
    if "|" in sample:
        return split(path, text, "|"), "."
    return split(path, text.replace('"', ""), None), "."


def _has_decimal_commas(lines: list[str]) -> bool:
    """Whether lines such as 16,39 are one column. Of two, the first would rise or both fall."""
    found = [re.fullmatch(r"(\d+)(?:,(\d+))?([eE][-+]?\d+)?", line) for line in lines]
    parts = [each.groups() for each in found if each]
    if not parts or len(parts) < len(lines):
        return False
    if any(not after or exponent or re.match(r"0\d|\d{7}", after) for _, after, exponent in parts):
        return True
    steps = np.diff(np.array(parts)[:, :2].astype(float), axis=0)
    return not ((steps[:, 0] == 1).all() or (steps <= 0).all())


def block_of(path: Path, rows: list[Row], decimal: str | None, usual: str | None) -> Block:
    typical = rows[len(rows) // 2][1] if rows else ()
    body = list(dropwhile(lambda row: _is_title(row[1], typical), rows))
    if not body:
        raise NotResultsError(path, "it has neither numbers nor a header with an `error` column")
    above = rows[-len(body) - 1][1] if len(body) < len(rows) else ()
    left, body = _without_labels(path, body)

    width = Counter(len(cells) for _, cells in body).most_common(1)[0][0]
    number = Numbers.like(path, ((line, c) for line, cells in body for c in cells), decimal, usual)
    values = []
    for line, cells in body:
        values.append(number.many(cells, repeat(line)))
        if len(cells) != width:
            raise ResultFileError(path, f"it has {len(cells)} numbers, and others {width}", line)

    joined = re.sub(rf"(?i)\b({headings.RUN})\t(?=\d)", r"\1 ", "\t".join(map(str, above)))
    top = joined.split("\t")[-width:] if above and joined.count("\t") in (width - 1, width) else []
    numbers = np.array(values)
    if any(map(headings.is_statistic, top)):
        kept = [i for i, heading in enumerate(top) if not headings.is_summarising(heading)]
        if len(kept) < 2:
            raise SummaryError(path, filter(headings.is_summarising, top))
        top, numbers = [top[i] for i in kept], numbers[:, kept]
    return Block(numbers, [line for line, _ in body], top, left)


def subject(labels: list[str]) -> str | None:
    """What labels count: a meaning of `headings`, "various" things, or None if we cannot say."""
    words = set(map(_word, labels))
    if len(words) != 1:
        return "various" if words else None
    found = headings.numbered(f"{words.pop()}1")
    return found[0] if found else None


def marks(labels: Sequence[Any]) -> Floats | None:
    """The number in each label such as "FEs = 1000", if they rise."""
    found = [re.findall(headings.MARK, str(label).replace(",", ".")) for label in labels]
    numbers = np.array([float(each[-1]) for each in found if each])
    return numbers if len(numbers) == len(labels) > 1 and (np.diff(numbers) > 0).all() else None


def _word(cell: Any) -> str:
    return "" if is_number(cell) else headings.plain(re.sub(headings.MARK, "", str(cell)))


def _is_title(cells: Cells, typical: Cells) -> bool:
    """A title or headings, and not a damaged row of numbers."""
    words = [cell for cell in cells if not is_number(cell)]
    if _word(cells[0]) != _word(typical[0]) or cells[0] == "" != typical[0]:
        is_corner = not cells[0] or headings.guess(cells[0])
        if is_corner and marks(cells[1:]) is not None:
            return True
    elif len(words) < len(cells) and 2 * len(cells) >= len(typical):
        return False
    has_words = not all(re.fullmatch(_NO_VALUE, str(word)) for word in words)
    return has_words and (len(words) == len(cells) or len(cells) != len(typical))


def _without_labels(path: Path, rows: list[Row]) -> tuple[list[str], list[Row]]:
    """The words that begin every row, and the rest."""
    starts = [[*takewhile(lambda cell: not is_number(cell), cells)] for _, cells in rows]
    labels = [" ".join(map(str, words)) for words in starts]
    kept = [i for i, label in enumerate(labels) if not (label and headings.is_summarising(label))]
    if not kept:
        raise SummaryError(path, labels)
    if not all(0 < len(starts[i]) < len(rows[i][1]) for i in kept):
        return [], [rows[i] for i in kept]
    return [labels[i] for i in kept], [(rows[i][0], rows[i][1][len(starts[i]) :]) for i in kept]
