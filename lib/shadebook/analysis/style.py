"""How plots look. An algorithm has one colour everywhere."""

import io
import re
import textwrap
import zlib
from typing import Any

import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

# Algorithms that meet in a plot have colours far apart.
_COLOURS = {
    "rde": "#d62728",
    "mlshade-rl": "#7b2fbe",
    "bibsde": "#11a579",
    "marlwcma": "#e69500",
    "l-shade": "#1f77b4",
    "l-srtde": "#111111",
    "jso": "#2ca02c",
    "lshade-rsp": "#ff5fd2",
    "ilshade-rsp": "#17becf",
    "lshade-cnepsin": "#8c564b",
    "ebowithcmar": "#bcbd22",
    "lshade-spacma": "#f781bf",
    "elshade-spacma": "#006d5b",
    "hs-es": "#7f7f7f",
    "imode": "#1b2a9c",
    "madde": "#8fd3a6",
    "agsk": "#f2b701",
    "apgsk-imode": "#5fb4e8",
    "nl-shade-rsp": "#e6007e",
    "mls-l-shade": "#a5733f",
    "ea4eig": "#ff6b35",
    "amcde": "#9a86d6",
    "marl": "#9c3d00",
    "var1": "#0072b2",
    "var2": "#009e73",
    "var3": "#cc79a7",
    "marl at random": "#555555",
    "cma-es": "#3b6e8f",
    "shade": "#9ecae1",
    "jade": "#00a88f",
    "jde": "#c49c94",
    "sade": "#6b6ecf",
    "code": "#e7298a",
    "epsde": "#637939",
    "mpede": "#ffd92f",
    "edev": "#7b4173",
    "sinde": "#a1d99b",
    "il-shade": "#c5b0d5",
    "dish": "#ce6dbd",
    "umoeas": "#4d4d4d",
}
_OTHERS = sns.husl_palette(24, s=0.8, l=0.55)
_DASHES = ["--", "-.", ":", (0, (5, 1, 1, 1, 1, 1))]


class _Picture(Figure):
    """Shows itself in a notebook without pyplot, which would keep every figure alive."""

    def _repr_png_(self) -> bytes:
        return png(self)


def png(figure: Figure) -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=110, bbox_inches="tight")
    return picture.getvalue()


def png_and_pdf(figure: Figure) -> tuple[bytes, bytes]:
    """Both from one layout, which is slow to find. The PDF has no date, so that it repeats."""
    picture, document = png(figure), io.BytesIO()
    figure.set_layout_engine(None)
    box = figure.get_tightbbox().padded(0.1)
    figure.savefig(document, format="pdf", bbox_inches=box, metadata={"CreationDate": None})
    return picture, document.getvalue()


def add_caption(figure: Figure, caption: str) -> Figure:
    """Write `caption` under the plot, inside the picture, so that the two stay together."""
    lines = textwrap.wrap(caption, int(14.5 * figure.get_figwidth()))
    width, height = figure.get_size_inches()
    room = below = 0.17 * len(lines) + 0.1  # in inches
    if label := figure.get_supxlabel():  # left to itself, it would stay on the figure's edge
        figure.supxlabel(label, y=below / (height + room), fontsize=10)
        below += 0.22
    figure.set_size_inches(width, height + room)
    share = below / (height + room)
    figure.set_layout_engine("constrained", rect=(0, share, 1, 1 - share))
    figure.text(0.01, 0.005, plain("\n".join(lines)), va="bottom", fontsize=9, color="0.3")
    return figure


def colour(algorithm: str) -> str:
    """Fixed for the known algorithms, with or without "as published"; else from the name."""
    name = re.sub(" as published$", "", algorithm.lower())
    return _COLOURS.get(name) or to_hex(_OTHERS[zlib.crc32(name.encode()) % len(_OTHERS)])


def line(algorithm: str) -> dict[str, Any]:
    """Arguments for `plot`. Variants are dashed, since their colours may lie close together."""
    known = algorithm.lower() in _COLOURS
    dashes = "-" if known else _DASHES[zlib.adler32(algorithm.encode()) % len(_DASHES)]
    return {"color": colour(algorithm), "linestyle": dashes, "label": plain(algorithm)}


def plain(text: str) -> str:
    """`text` as Matplotlib must get it to print it: no formulae, and never left out of a legend."""
    return re.sub("^_", " _", text.replace("$", r"\$"))


def panels(count: int, columns: int, size: tuple[float, float]) -> tuple[Figure, list[Axes]]:
    """A figure of `count` panels, each `size` inches, that belongs to no window."""
    columns = min(count, columns)
    rows = -(-count // columns)
    with sns.axes_style("ticks", {"axes.grid": True, "grid.color": "0.92"}):
        width, height = max(size[0] * columns, 7.0), size[1] * rows + 0.8
        figure = _Picture(figsize=(width, height), layout="constrained")
        axes = [figure.add_subplot(rows, columns, i + 1) for i in range(count)]
    sns.despine(figure)
    return figure, axes


def shared_legend(figure: Figure) -> None:
    """One legend above all panels, from the lines of the first."""
    handles, labels = figure.axes[0].get_legend_handles_labels()
    width = 0.7 + 0.085 * max(map(len, labels))  # of an entry, in inches
    rows = -(-len(labels) // max(1, int(figure.get_figwidth() / width)))
    columns = -(-len(labels) // rows)
    figure.legend(handles, labels, loc="outside upper center", ncols=columns, frameon=False)
