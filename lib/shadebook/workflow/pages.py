"""The executed notebooks as linked HTML pages, which need no network and no scripts."""

import html
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2
import nbformat
import ziamath
from nbconvert import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from pygments.formatters import HtmlFormatter

from shadebook.experiments.project import Project
from shadebook.workflow.links import counterpart, link, move_links
from shadebook.workflow.notebooks import drop_progress_bars

_TEMPLATES = Path(__file__).with_name("templates")
_TAG = re.compile(r"\\tag\{([^{}]*)\}")
_FENCE = re.compile(
    r"(?P<size>\\(?:left|right|middle|[bB]igg?[lmr]?)\s*)?"
    r"\\(?:[lr]?[vV]ert|[lr]floor|[lr]ceil)(?![a-zA-Z])"
)
_FONT_SIZE = 17.0  # in pixels, which suits the pages' text


@dataclass(frozen=True)
class _Page:
    notebook: Path
    file: Path
    title: str


def write_pages(project: Project) -> None:
    """A page for each notebook that has been executed at this scale, and `index.html`."""
    to_page = counterpart(project.notebooks, project.html, ".html")

    def pages_in(folder: Path) -> list[_Page]:
        files = sorted(folder.glob("*.ipynb"), key=lambda file: (file.stem != "paper", file))
        return [_Page(file, to_page(file), _title(file)) for file in files]

    studies = map(project.study, project.study_files)
    groups = [
        (study.title, pages_in(project.notebooks / study.name))
        for study in sorted(studies, key=lambda study: (not study.reads, study.name))
    ]
    groups = [group for group in [*groups, ("More", pages_in(project.notebooks))] if group[1]]
    loader = jinja2.FileSystemLoader(_TEMPLATES)
    template = jinja2.Environment(loader=loader, autoescape=True).get_template("page.html.j2")

    def write(file: Path, **content: Any) -> None:
        file.parent.mkdir(parents=True, exist_ok=True)
        text = template.render(
            groups=groups, scale=project.scale, home=project.html, here=file,
            link=lambda target: link(target, file.parent), **content,
        )  # fmt: skip
        file.write_text(text, encoding="utf-8")

    write(project.html / "index.html", title="Contents")
    style = (_TEMPLATES / "style.css").read_text(encoding="utf-8")
    style += HtmlFormatter().get_style_defs(".highlight")
    (project.html / "style.css").write_text(style, encoding="utf-8")
    exporter = _Exporter(
        template_name="basic", template_file=str(_TEMPLATES / "cells.html.j2"),
        exclude_input_prompt=True, exclude_output_prompt=True,
    )  # fmt: skip
    for group, pages in groups:
        for page in pages:
            notebook = nbformat.read(page.notebook, 4)
            drop_progress_bars(notebook)
            move_links(notebook, page.notebook.parent, page.file.parent, to_page)
            body = exporter.from_notebook_node(notebook)[0]
            write(page.file, title=page.title, group=group, siblings=pages, body=body)


def formula(tex: str, *, inline: bool) -> str:
    """LaTeX as a drawing that needs no fonts; or as its source, where it cannot be drawn."""
    tag, source = _TAG.search(tex), _TAG.sub("", tex).strip()
    # Unlike TeX, ziamath stretches a bare fence, at times without end, unless it is in braces.
    braced = _FENCE.sub(lambda fence: fence[0] if fence["size"] else f"{{{fence[0]}}}", source)
    try:
        math = ziamath.Latex(braced, size=_FONT_SIZE, inline=inline)
        drawing = math.svgxml()
    except Exception:  # the parser has no common base for its errors
        return f'<code class="undrawn">{html.escape(tex)}</code>'
    _, top, _, height = map(float, drawing.attrib["viewBox"].split())
    attributes = f'role="img" aria-label="{html.escape(source)}"'
    attributes += f' style="vertical-align: {-(top + height):.1f}px"'
    svg = math.svg().replace("<svg", f"<svg {attributes}", 1)
    if inline:
        return svg
    number = f'<span class="number">({html.escape(tag[1])})</span>' if tag else ""
    return f'<span class="equation"><span>{svg}</span>{number}</span>'


class _Renderer(IPythonRenderer):
    def inline_math(self, body: str) -> str:
        return formula(body, inline=True)

    def block_math(self, body: str) -> str:
        return formula(body, inline=False)

    def latex_environment(self, name: str, body: str) -> str:
        return formula(f"\\begin{{{name}}}{body}\\end{{{name}}}", inline=False)


class _Exporter(HTMLExporter):
    @jinja2.pass_context
    def markdown2html(self, context: Any, source: str) -> str:
        attachments = context.get("cell", {}).get("attachments", {})
        return MarkdownWithMath(_Renderer(escape=False, attachments=attachments)).render(source)


def _title(notebook: Path) -> str:
    """Its first heading, or else its file's name."""
    cells = (cell for cell in nbformat.read(notebook, 4).cells if cell.cell_type == "markdown")
    heading = re.search(r"^# +(.+)", "\n".join(cell.source for cell in cells), re.MULTILINE)
    return heading[1] if heading else notebook.stem


ziamath.config.svg2 = False  # its shared glyphs would clash between the formulae of one page
