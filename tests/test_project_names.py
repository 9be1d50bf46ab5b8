"""Whatever a project that `shadebook init` writes takes from the library, docs/api.md lists."""

import re
from collections import defaultdict

import nbformat


def names_used(checkout):
    sources = [(checkout / "Snakefile").read_text()]
    for path in [*checkout.glob("notebooks/*.ipynb"), *checkout.glob("notebooks/summary/*.ipynb")]:
        cells = nbformat.read(path, 4).cells
        sources.append("\n".join(cell.source for cell in cells if cell.cell_type == "code"))
    used = defaultdict(set)
    for source in sources:
        for module, names in re.findall(r"from shadebook\.(\S+) import (\([^)]*|.*)", source):
            for name in re.findall(r"\w+", names):
                if module == "analysis":  # these are modules themselves
                    used[f"analysis.{name}"] |= set(re.findall(rf"(?<![\w.]){name}\.(\w+)", source))
                else:
                    used[module].add(name)
    return used


def test_every_name_is_listed(checkout):
    section = (checkout / "docs" / "api.md").read_text().partition("## What a project imports")[2]
    rows = re.findall(r"(?m)^\| `(\S+)` \| (.*) \|$", section)
    listed = {module: set(re.findall(r"`(\w+)`", names)) for module, names in rows}
    used = names_used(checkout)
    assert used["workflow"] == {"RULES"}
    assert not {
        module: rest for module in used if (rest := used[module] - listed.get(module, set()))
    }
