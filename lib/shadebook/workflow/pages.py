"""The executed notebooks and the docs as linked pages, which need no network and no scripts."""

import base64
import re
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import jinja2
import nbformat
from pygments.formatters import HtmlFormatter

from shadebook.experiments.project import Project
from shadebook.workflow import MANUAL
from shadebook.workflow.links import link, move_links
from shadebook.workflow.markup import Exporter, Renderer
from shadebook.workflow.notebooks import drop_progress_bars

_TEMPLATES = Path(__file__).with_name("templates")


@dataclass(frozen=True)
class _Page:
    source: Path
    file: Path
    title: str


@dataclass(frozen=True)
class _Group:
    title: str
    pages: list[_Page]
    figures: Path | None = None  # of a study, with a folder for each of its notebooks
    leads: bool = False  # whether it sums up other studies


def write_pages(project: Project) -> None:
    """A page for each notebook that has been executed at this scale, each doc, and `index.html`."""
    templates = jinja2.Environment(loader=jinja2.FileSystemLoader(_TEMPLATES), autoescape=True)
    exporter = Exporter(
        template_name="basic", template_file=str(_TEMPLATES / "cells.html.j2"),
        exclude_input_prompt=True, exclude_output_prompt=True,
    )  # fmt: skip
    docs = (file for pattern in MANUAL for file in sorted(project.root.glob(pattern), key=str))
    docs = (file for file in docs if ".ipynb_checkpoints" not in file.parts)
    manual = _Group("Manual", [_page(file, project.root, project.html) for file in docs])
    groups = _groups(project)
    to_page = _to_page(project, [*groups, manual])

    def write(file: Path, template: str, **content: Any) -> None:
        text = templates.get_template(template).render(
            groups=groups, manual=manual, home=project.html, here=file,
            link=lambda target: link(target, file.parent), **content,
        )  # fmt: skip
        file.write_text(text, encoding="utf-8")

    def finding(group: _Group) -> str:
        if not (group.figures and _text(file := group.figures / "paper" / "finding.md")):
            return ""
        move_links(notebook := _read(file), file.parent, project.html, to_page)
        return exporter.cells(notebook, Renderer())

    project.html.mkdir(parents=True, exist_ok=True)
    write(
        project.html / "index.html", "index.html.j2", project=project, finding=finding,
        caption=_front_picture(groups, project.html / "answer.png"),
    )  # fmt: skip
    style = _text(_TEMPLATES / "style.css") + HtmlFormatter().get_style_defs(".highlight")
    (project.html / "style.css").write_text(style, encoding="utf-8")
    for group in [*groups, manual]:
        for page in group.pages:
            page.file.parent.mkdir(parents=True, exist_ok=True)
            notebook = _read(page.source)
            drop_progress_bars(notebook)
            move_links(notebook, page.source.parent, page.file.parent, to_page)
            _save_pictures(notebook, page)
            saved = sorted((group.figures / page.file.stem).glob("*")) if group.figures else []
            files = {file.name: link(file, page.file.parent) for file in saved}
            body = exporter.cells(notebook, renderer := Renderer(group is manual), files=files)
            content = {"body": body, "headings": renderer.headings, "files": files}
            write(page.file, "page.html.j2", title=page.title, group=group, **content)


def _groups(project: Project) -> list[_Group]:
    """First the study that reads most others, then those, then the rest with a notebook."""

    def pages_in(folder: Path) -> list[_Page]:
        files = sorted(folder.glob("*.ipynb"), key=lambda file: (file.stem != "paper", file))
        return [_page(file, project.notebooks, project.html) for file in files]

    studies = [project.study(name) for name in project.study_files]
    leader = max((s for s in studies if s.reads), key=lambda s: len(s.reads), default=None)
    first = [leader.name, *leader.reads] if leader else []
    studies.sort(key=lambda s: ([*first, s.name].index(s.name), not s.notebook, s.name))
    groups = [
        _Group(s.title, pages_in(project.notebooks / s.name), project.figures / s.name, s is leader)
        for s in studies
    ]
    return [each for each in [*groups, _Group("More", pages_in(project.notebooks))] if each.pages]


def _page(source: Path, root: Path, site: Path) -> _Page:
    """Its title is its first heading, or else its file's name."""
    cells = (cell for cell in _read(source).cells if cell.cell_type == "markdown")
    heading = re.search(r"^# +(.+)", "\n".join(cell.source for cell in cells), re.MULTILINE)
    title = heading[1] if heading else source.stem
    return _Page(source, site / source.relative_to(root).with_suffix(".html"), title)


def _to_page(project: Project, groups: list[_Group]) -> Callable[[Path], Path]:
    """A link to a page's source leads to the page, as does one to another copy of a notebook."""
    pages = {page.source.resolve(): page.file for group in groups for page in group.pages}
    for file, copies in product(list(pages.values()), ["notebooks", "notebooks/executed"]):
        pages[project.root / copies / file.relative_to(project.html).with_suffix(".ipynb")] = file
    return lambda target: pages.get(target, target)


def _front_picture(groups: list[_Group], target: Path) -> str:
    """Copy the answer of a study that sums up others, if there is one, and return its caption."""
    for group in (each for each in groups if each.leads):
        if group.figures and (picture := group.figures / "paper" / "answer.png").exists():
            shutil.copyfile(picture, target)
            return _text(picture.with_suffix(".txt")) or group.title
    return ""


def _save_pictures(notebook: nbformat.NotebookNode, page: _Page) -> None:
    """As files beside the page, since a browser opens no embedded picture at its full size."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    pictures = (output for output in outputs if "image/png" in output.get("data", {}))
    for number, output in enumerate(pictures, start=1):
        file = page.file.with_suffix(f".{number}.png")
        file.write_bytes(base64.b64decode(output.data["image/png"]))
        output.metadata["filenames"] = {"image/png": link(file, file.parent)}
        output.metadata.setdefault("alt", f"Plot {number} of “{page.title}”")


def _text(file: Path) -> str:
    return file.read_text("utf-8-sig", errors="replace").strip() if file.exists() else ""


def _read(source: Path) -> nbformat.NotebookNode:
    """A notebook, or a Markdown file as a notebook of one cell."""
    if source.suffix == ".md":
        return nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(_text(source))])
    return nbformat.read(source, 4)
