"""From a file's bytes to rows of cells, and from cells to numbers."""

import codecs
import csv
import io
import re
import unicodedata
import warnings
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from shadebook._base.types import Floats

SIZE_LIMIT = 100_000_000  # bytes, on disk and unpacked
COMMENT = r"(?:%|```|#(?!N/A|[A-Z/0]+[!?])).*"  # but not a spreadsheet's #DIV/0!

Cells = tuple[Any, ...]  # a million lists would keep the garbage collector busy
Row = tuple[int, Cells]  # with its line's number

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_INFINITE = "inf", "+inf", "infinity"
_EXPONENT = r"(?:[eE][-+]?\d+)?"
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(?:(?:[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        + _EXPONENT
    )
    for mark, group in (".,", ",.")
}


class ResultFileError(ValueError):
    """A result file that cannot be read, or that can be read in more than one way."""

    def __init__(self, path: Path, message: str, line: int | None = None) -> None:
        super().__init__(f"{path}{f', line {line}' if line else ''}: {message}")
        self.brief = f"{path.name} ({message})"


class NotResultsError(ResultFileError):
    """A file that holds something other than runs."""


class SummaryError(NotResultsError):
    def __init__(self, path: Path, statistics: Iterable[Any], line: int | None = None) -> None:
        listed = ", ".join(map(str, statistics))
        super().__init__(path, f"it is a summary of runs ({listed}), not the runs themselves", line)


def check_size(path: Path, size: int) -> None:
    if size > SIZE_LIMIT:
        limit = f"{SIZE_LIMIT / 1e6:.0f} MB"
        raise ResultFileError(path, f"it holds {size / 1e6:.0f} MB, over the limit of {limit}")


def decode(path: Path, content: bytes, encoding: str | None) -> str:
    """Bytes that are not UTF-8 are kept as surrogates: they matter only inside a name."""
    if encoding is None:
        encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if encoding is None and content[:200].count(0) > len(content[:200]) / 3:
        encoding = "utf-16-le" if content[0] else "utf-16-be"
    try:
        text = content.decode(encoding) if encoding else content.decode(errors="surrogateescape")
    except (UnicodeError, LookupError) as error:
        raise ResultFileError(path, f"it is not {encoding} text ({error})") from None
    if any(chr(code) in text for code in range(9)):
        kinds = "text, a MATLAB file up to version 7, or an .xlsx workbook"
        raise NotResultsError(path, f"it is not {kinds}")
    text = text.replace("\ufeff", "").rstrip("\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def split(path: Path, text: str, delimiter: str | None) -> list[Row]:
    """The rows that hold anything. No `delimiter` means white space."""
    trim = str.strip if text.isascii() else _trimmed
    if delimiter is None:
        return _tidied(enumerate(map(str.split, text.split("\n")), start=1), trim)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        return _tidied(((reader.line_num, cells) for cells in reader), trim)
    except csv.Error as error:
        raise ResultFileError(path, str(error), reader.line_num) from None


def _tidied(rows: Iterable[tuple[int, Iterable[Any]]], trim: Callable[[Any], Any]) -> list[Row]:
    """Without surrounding spaces, empty rows, or empty cells at the end of a row."""
    kept = []
    for line, row in rows:
        cells = tuple(map(trim, row))
        end = len(cells)
        while end and cells[end - 1] == "":
            end -= 1
        if end:
            kept.append((line, cells[:end]))
    return kept


def _trimmed(cell: Any) -> Any:
    if not isinstance(cell, str):
        return "" if cell is None else cell
    if cell.isascii():
        return cell.strip()
    return unicodedata.normalize("NFC", re.sub("[\xa0\u202f]", " ", cell)).strip().strip("\u200b")


def sheets(path: Path, content: bytes) -> dict[str, list[Row]]:
    import openpyxl

    try:
        check_size(path, sum(f.file_size for f in zipfile.ZipFile(io.BytesIO(content)).infolist()))
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not concern us
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            for sheet in book:
                sheet.reset_dimensions()  # some programs write a wrong extent
            return {sheet.title: _tidied(enumerate(sheet.values, 1), _trimmed) for sheet in book}
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError) as error:
        raise ResultFileError(path, f"it is not a whole .xlsx workbook ({error})") from None


def matlab_rows(path: Path, content: bytes) -> list[Row]:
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
    return list(enumerate(map(tuple, matrix.tolist()), start=1))


def is_number(cell: Any) -> bool:
    """Whether it is written as a number, with either decimal mark."""
    if not isinstance(cell, str):
        return isinstance(cell, int | float)
    text = _ascii(cell)
    return text.lower() in _INFINITE or any(form.fullmatch(text) for form in _NUMBER.values())


@dataclass(frozen=True)
class Numbers:
    """Reads numbers that are written with one decimal `mark`."""

    path: Path
    mark: str

    @classmethod
    def like(
        cls, path: Path, cells: Iterable[tuple[int, Any]], mark: str | None, usual: str | None
    ) -> "Numbers":
        """Takes the mark from the first cell that shows it; 1,234 and 1.234 do not.

        If no cell does, the `usual` mark of such a file settles 1.234 at most.
        """
        if mark:
            return cls(path, mark)
        unsure = None
        for line, cell in cells:
            if isinstance(cell, str) and ("," in cell or "." in cell):
                fits = [mark for mark, form in _NUMBER.items() if form.fullmatch(_ascii(cell))]
                if len(fits) == 1:
                    return cls(path, fits[0])
                if fits and not (usual and usual in cell):
                    unsure = unsure or (line, cell)
        if unsure:
            cure = "say which is the decimal mark: decimal='.' or decimal=','"
            raise ResultFileError(path, f"{unsure[1]} can be read in two ways; {cure}", unsure[0])
        return cls(path, ".")

    def __call__(self, cell: Any, line: int) -> float:
        if isinstance(cell, int | float) and not isinstance(cell, bool) and cell == cell:
            return float(cell)
        text = _ascii(str(cell))
        if text.lower() in _INFINITE:
            return float("inf")
        if not _NUMBER[self.mark].fullmatch(text):
            what = "a number is missing" if cell == "" else f"{str(cell)[:40]!r} is not a number"
            hint = f" with the decimal mark {self.mark!r}" if re.search(r"\d[.,]", text) else ""
            raise ResultFileError(self.path, what + hint, line)
        return float(re.sub(f"[^-+eE0-9{self.mark}]", "", text).replace(",", "."))

    def many(self, cells: Collection[Any], lines: Iterable[int]) -> Floats:
        with suppress(TypeError, ValueError):  # plain digits need no look at each cell
            text = "\n".join(cells)
            if not text.encode().translate(None, f"-+eE0123456789\n{self.mark}".encode()):
                return np.array(text.replace(",", ".").split("\n"), float).reshape(len(cells))
        return np.array(list(map(self, cells, lines)))


def _ascii(number: str) -> str:
    return number if number.isascii() else unicodedata.normalize("NFKC", number).replace("−", "-")
