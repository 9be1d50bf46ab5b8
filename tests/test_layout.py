"""The folders of docs/layout.md, and the one way in which their imports run."""

import pytest

from shadebook._base.source import PACKAGE, with_imports

MAY_USE = {
    "_base": "",
    "problems": "_base gate.py",
    "operators": "_base gate.py",
    "algorithms": "_base gate.py operators",
    "optimize": "_base gate.py operators algorithms problems",
    "store": "_base gate.py operators algorithms problems optimize",
    "experiments": "_base gate.py operators algorithms problems optimize store",
    "results": "_base gate.py problems",
    "analysis": "_base gate.py problems",
}


def test_only_the_front_doors_stand_loose():
    loose = {path.name for path in PACKAGE.glob("*.py")}
    assert loose == {"__init__.py", "__main__.py", "gate.py", "report.py"}


@pytest.mark.parametrize("folder", MAY_USE)
def test_imports_run_one_way(folder):
    files = with_imports((PACKAGE / folder).rglob("*.py"))
    used = {file.relative_to(PACKAGE).parts[0] for file in files}
    assert {folder} <= used <= {folder, *MAY_USE[folder].split()}
