"""Digests of our own source code, so that caches can tell when it has changed."""

import ast
import hashlib
import re
import sys
import time
from collections.abc import Iterable
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent
_IMPORTED_AT = time.time()
_IMPORT = re.compile(r"^ *from shadebook([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def _imported_by(file: Path) -> frozenset[Path]:
    """The library's files that `file` names in a `from shadebook... import ...`."""
    found = set()
    for module, names in _IMPORT.findall(file.read_text(encoding="utf-8")):
        base = PACKAGE.joinpath(*module.split("."))
        for name in re.findall(r"\w+", re.sub(r" as \w+|#.*", "", names)):
            candidates = base / f"{name}.py", base.with_suffix(".py"), base / "__init__.py"
            found.update([path for path in candidates if path.is_file()][:1])
    return frozenset(found)


def with_imports(files: Iterable[Path]) -> list[Path]:
    """`files` and every file of the library that they import, directly or not."""
    seen: set[Path] = set()
    pending = list(files)
    while pending:
        if (file := pending.pop()) not in seen:
            seen.add(file)
            pending += _imported_by(file)
    return sorted(seen)


@cache
def text_digest(file: Path) -> str:
    """Changes with any edit to `file` or its imports. Quick enough for start-up."""
    return digest(*(path.read_bytes() for path in with_imports([file])))


def code_digest(files: Iterable[Path]) -> str:
    """Changes with the code of `files` and their imports, but not with comments or layout."""
    return digest(*map(_code, with_imports(files)))


@cache
def _code(file: Path) -> str:
    # Node by node, because `ast.dump` differs between Python versions.
    def words(node: object) -> Iterable[str]:
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            return  # a docstring
        if isinstance(node, ast.AST):
            yield type(node).__name__
            for name, child in ast.iter_fields(node):
                if child is not None and (inner := " ".join(words(child))):
                    yield f"{name}({inner})"
        elif isinstance(node, list):
            for item in node:
                yield from words(item)
        else:
            yield repr(node)

    return " ".join(words(ast.parse(file.read_text(encoding="utf-8"))))


def edited_since_import() -> Path | None:
    """A file of the library that is no longer what this process runs, if there is one."""
    for name, module in list(sys.modules.items()):
        if name.startswith("shadebook.") and module.__file__:
            file = Path(module.__file__)
            if file.exists() and _IMPORTED_AT < file.stat().st_mtime <= time.time():
                return file
    return None


def digest(*parts: str | bytes) -> str:
    """Twelve hexadecimal digits that identify `parts`."""
    hashed = hashlib.sha256()
    for part in parts:
        hashed.update((part.encode() if isinstance(part, str) else part) + b"\0")
    return hashed.hexdigest()[:12]
