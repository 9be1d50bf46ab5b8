import shutil
import sys

import pytest


@pytest.fixture
def users_project(checkout, tmp_path, monkeypatch):
    """An empty project as the working folder, from which a test may import `my_module`."""
    (tmp_path / "config" / "studies").mkdir(parents=True)
    shutil.copy(checkout / "config" / "config.yaml", tmp_path / "config")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield
    sys.modules.pop("my_module", None)
