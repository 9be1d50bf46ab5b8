"""The three lists of dependencies, and what the documentation shows."""

import re
import shutil
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement

from shadebook.experiments.project import Project
from shadebook.workflow import agreement


@pytest.fixture(scope="module")
def declared(checkout):
    return tomllib.loads((checkout / "pyproject.toml").read_text())["project"]


def test_conda_users_get_the_same_packages(checkout, declared):
    *conda, pip = yaml.safe_load((checkout / "environment.yml").read_text())["dependencies"]
    listed = {name.replace("snakemake-minimal", "snakemake") for name in conda + pip["pip"]}
    others = {"python" + declared["requires-python"], "pip", "--editable ."}
    assert listed == {*declared["dependencies"], *others}


def test_the_lock_file_satisfies_the_dependencies(checkout, declared):
    locked = re.findall(r"(?m)^([\w.-]+)==(\S+)", (checkout / "requirements.lock").read_text())
    for line in declared["dependencies"] + declared["optional-dependencies"]["dev"]:
        wanted = Requirement(line)
        versions = [version for name, version in locked if name == wanted.name]
        assert versions, line
        assert all(version in wanted.specifier for version in versions), line


def test_the_agreement_table_is_what_the_stored_runs_give(checkout):
    """Fails when an algorithm's behaviour changes: recompute its runs, then the table."""
    written = (checkout / "docs" / "agreement.md").read_text(encoding="utf-8")
    assert written == agreement.page(Project({"scale": "standard"}, checkout))


@pytest.mark.parametrize("page", ["README.md", "docs/api.md", "docs/extending.md"])
def test_the_examples_run(checkout, tmp_path, monkeypatch, page):
    shutil.copytree(checkout / "config", tmp_path / "config")
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"(?s)```python\n(.*?)```", (checkout / page).read_text())
    assert examples
    namespace = {"__name__": "__main__"}
    for example in examples:
        exec(example, namespace)


def test_the_standard_scale_is_stored_whole_at_the_papers_budgets(checkout):
    """Or else a first `make` would start long runs."""
    project = Project(root=checkout)
    assert project.scale == "standard"
    for study in project.studies():
        assert all(case.has_full_budget for case in study.cases)
        assert all(len(case.functions) == case.full_size[0] for case in study.cases)
        short = [str(c) for c, runs in study.cells().items() if len(project.store.read(c)) < runs]
        assert not short
    assert sum(path.stat().st_size for path in project.runs.rglob("*.npz")) < 50e6
