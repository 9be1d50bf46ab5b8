from pathlib import Path

import matplotlib as mpl
import pytest

mpl.use("agg")


@pytest.fixture(scope="session")
def checkout():
    return Path(__file__).parents[1]


def pytest_collection_modifyitems(items):
    """The longest tests go first, so that no worker waits for them at the end."""
    items.sort(key=lambda item: item.path.name not in ("test_wheel.py", "test_released_project.py"))
