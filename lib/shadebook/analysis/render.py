"""A table as HTML, LaTeX and CSV. Whatever text it holds stays text."""

import html
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import cycle
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pandas.io.formats.style import Styler

_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": "$<$", ">": "$>$", "|": "$|$", "[": "{[}", "]": "{]}", "*": "{*}", "\n": " "}
    | {"−": "$-$", "≥": r"$\geq$", "≤": r"$\leq$", "α": r"$\alpha$", "γ": r"$\gamma$"}
    | {"σ": r"$\sigma$", "φ": r"$\phi$"}
)
_FORMULA = re.compile(r"[=+\-@\t\r].", re.DOTALL)  # a lone mark is text to a spreadsheet
_WORD = re.compile("[A-Za-z][A-Za-z0-9]")
# Jupyter sets every cell to the right and lets it wrap, which suits neither text nor 1e-08.
_TEXT, _NUMBER = "text-align: left", "white-space: nowrap"


@dataclass(frozen=True)
class Table:
    """A frame with a caption. Shown to `digits` significant digits, with the `bold` cells bold."""

    frame: pd.DataFrame
    caption: str = ""
    bold: pd.DataFrame | None = None
    digits: int = 4

    def _repr_html_(self) -> str:
        head, _, body = self._styled(_html).to_html(exclude_styles=True).partition("<tbody>")
        columns = [
            _TEXT if any(map(_has_words, cells)) else _NUMBER for _, cells in self.frame.items()
        ]
        body = _with_styles(_with_styles(body, "td", columns), "th", [_TEXT])
        head = re.sub(r' id="T_\w+"', "", head, count=1)  # random, so it would differ in each build
        table = f"{self._aligned_head(head, columns)}<tbody>{body}"
        caption = f"<p><i>{_html(self.caption)}</i></p>"
        # The classes keep MathJax from reading a $ in someone's label as the start of a formula.
        box = '<div class="tex2jax_ignore mathjax_ignore" style="overflow-x: auto">'
        return f"{box}{caption}{table}</div>"

    def __repr__(self) -> str:
        return f"{self.caption}\n{self.frame.map(self._text).to_string()}"

    def latex(self) -> str:
        """A `table` environment, for use with the booktabs and adjustbox packages."""
        tabular = self._styled(_latex).to_latex(
            hrules=True, multicol_align="c", multirow_align="naive"
        )
        return (
            f"\\begin{{table}}\n\\centering\n\\caption{{{_latex(self.caption)}}}\n"
            f"\\begin{{adjustbox}}{{max width=\\linewidth, max totalheight=0.9\\textheight}}\n"
            f"{tabular}\\end{{adjustbox}}\n\\end{{table}}\n"
        )

    def csv(self) -> str:
        """Twelve digits, under one header row. The caption stands in a last column, `note`."""
        flat = self.frame.copy()
        flat.columns = [" ".join(map(str, c)) if isinstance(c, tuple) else c for c in flat.columns]
        flat = flat.reset_index(allow_duplicates=True)
        if self.caption:
            flat.insert(flat.shape[1], "note", pd.Series([self.caption]), allow_duplicates=True)
        safe = flat.map(_not_a_formula).rename(columns=_not_a_formula)
        return safe.to_csv(index=False, lineterminator="\n", float_format="%.12g")

    def save(self, stem: str | Path) -> None:
        """Write `stem`.csv and `stem`.tex."""
        Path(stem).parent.mkdir(parents=True, exist_ok=True)
        Path(f"{stem}.csv").write_text(self.csv(), encoding="utf-8")
        Path(f"{stem}.tex").write_text(self.latex(), encoding="utf-8")

    def _aligned_head(self, head: str, columns: list[str]) -> str:
        """Each name over its column's side, and each group's name over the group's middle."""
        rows = head.split("<tr>")
        names = self.frame.columns.nlevels  # the row of the columns' names
        above = [_TEXT] * self.frame.index.nlevels + [_TEXT * (each == _TEXT) for each in columns]
        rows[names:] = [_with_styles(row, "th", above) for row in rows[names:]]
        return re.sub("<th(?= +colspan)", '<th style="text-align: center"', "<tr>".join(rows))

    def _styled(self, escape: Callable[[Any], str]) -> Styler:
        cells = self.frame.astype(object).map(lambda value: escape(self._text(value)))
        if self.bold is not None:
            bold = "\\textbf{{{}}}" if escape is _latex else "<b>{}</b>"
            cells = cells.mask(self.bold, cells.map(bold.format))
        cells = cells.rename(index=escape, columns=escape)
        cells.index.names = [name and escape(name) for name in cells.index.names]
        cells.columns.names = [None] * cells.columns.nlevels
        return Styler(cells, cell_ids=False)

    def _text(self, value: Any) -> str:
        if isinstance(value, bool | np.bool_):
            return "yes" if value else "no"
        if pd.isna(value):
            return ""
        if isinstance(value, Real) and not isinstance(value, Integral):
            text = f"{value:.{self.digits}g}"
            return f"{float(text):.0f}" if re.search(r"e\+0[1-5]$", text) else text  # 1430
        return str(value)


def _has_words(value: Any) -> bool:
    return isinstance(value, str) and bool(_WORD.search(value))


def _with_styles(markup: str, tag: str, styles: list[str]) -> str:
    """Give the `tag` elements the `styles`, in turn."""
    turns = cycle(styles)
    return re.sub(f"<{tag}(?= )", lambda found: f'{found[0]} style="{next(turns)}"', markup)


def _html(text: Any) -> str:
    return html.escape(str(text))


def _latex(text: Any) -> str:
    return str(text).translate(_LATEX)


def _not_a_formula(value: Any) -> Any:
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value
