"""The `shadebook runs` command."""

import shlex
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import yaml

from shadebook.experiments.project import Project
from shadebook.store import states
from shadebook.store.cell import Cell
from shadebook.store.ledger import UNKNOWN
from shadebook.store.store import Store


def upkeep(action: str, names: Collection[str], config: Sequence[str], folder: Path | None) -> None:
    wanted: dict[Cell, int] = {}
    if folder is None:
        project = Project(dict(map(_setting, config)))
        store, wanted, flags = project.store, project.cells(), project.flags
    elif (folder / "format.json").exists():
        store, flags = Store(folder), f"--store {shlex.quote(str(folder))}"
    else:
        raise ValueError(f"{folder} is no run store: it has no format.json")
    stored = states.stored_cells(store, wanted)
    cells = dict(stored.values()) | wanted
    valid = {name for cell in cells for name in (cell.method.name, cell.suite)}
    if wrong := set(names) - valid:
        raise ValueError(f"no runs of {', '.join(sorted(wrong))}; only {', '.join(sorted(valid))}")
    cells = {c: n for c, n in cells.items() if not names or {c.method.name, c.suite} & set(names)}

    if action in ("keep", "recompute"):
        findings = states.decide(store, cells, action == "keep", names)
        outcome = "Kept" if action == "keep" else "To be recomputed when they are next wanted"
        decided = ", ".join(dict.fromkeys(finding.name for finding in findings))
        print(f"{outcome}: the runs of {decided}." if findings else "No runs are unknown.")
        return

    findings = states.survey(store, cells)
    doubtful = {cell for each in findings if each.state == UNKNOWN for cell in each.cells}
    known = cells.keys() - doubtful
    current = {store.path(cell) for cell in known}
    old = [path for path, (cell, _) in stored.items() if cell in known and path not in current]
    size = f"{len(old)} superseded files ({sum(path.stat().st_size for path in old) / 1e6:.1f} MB)"
    if action == "prune":
        for path in old:
            path.unlink()
        print(f"Deleted {size}.")
        return
    print("\n".join(map(str, findings)) or f"{store.folder} has none of these runs.")
    if others := len(store.paths()) - len(stored):
        print(f"{others} files are of algorithms or data that no study names, and are not judged.")
    if old:
        print(f"`shadebook runs prune {flags}` deletes {size}.")
    if doubtful:
        print(states.advice(store, *states.commands(flags)))


def _setting(text: str) -> tuple[str, Any]:
    key, equals, value = text.partition("=")
    if not equals:
        raise ValueError(f"--config takes KEY=VALUE, not {text!r}")
    try:
        return key, value if key in ("output", "cec2015_data") else yaml.safe_load(value)
    except yaml.YAMLError as error:
        raise ValueError(f"--config {key}: {error}") from None
