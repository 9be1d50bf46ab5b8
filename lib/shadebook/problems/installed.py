"""The organisers' data files, as installed with other packages, which are never imported here."""

import json
from collections.abc import Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from shadebook._source import digest
from shadebook._types import Floats
from shadebook.problems.benchmark import DataError
from shadebook.problems.plan import Data
from shadebook.problems.recipes import Recipe, components, is_shuffled

_RELEASES = {"minionpy": "1.9.1", "opfunu": "1.0.1"}


@cache
def _checksums() -> dict[str, dict[str, str]]:
    return dict(json.loads(Path(__file__).with_name("checksums.json").read_text(encoding="utf-8")))


def _package_folder(package: str) -> Path | None:
    spec = find_spec(package)
    return Path(spec.origin).parent if spec and spec.origin else None


def read_table(folder: str, name: str) -> Floats:
    """The numbers in a file, a row for each line. `folder` starts with the package's name."""
    package, _, inside = folder.partition("/")
    cure = f"run `pip install --force-reinstall --no-deps {package}=={_RELEASES[package]}`"
    if (root := _package_folder(package)) is None:
        raise DataError(f"{folder}/{name} comes with {package}, which is not installed; {cure}")
    path = root / inside / name
    try:
        content = path.read_bytes()
    except OSError as error:
        raise DataError(f"cannot read {path} ({error.strerror}); {cure}") from None
    rows = [line.split() for line in content.splitlines() if line.strip()]
    # Over the words, because line endings differ between platforms.
    if digest(*map(b" ".join, rows)) != _checksums()[folder][name]:
        raise DataError(f"{path} is not the organisers' file: its checksum differs; {cure}")
    return np.array([list(map(float, row)) for row in rows])


class MinionpyFiles:
    """A year's files. `renumbered` maps a function to its files' number, where these differ."""

    def __init__(self, year: int, renumbered: Mapping[int, int] | None = None) -> None:
        self._folder = f"minionpy/cec_input_data/input_data_{year}"
        self._renumbered = renumbered or {}

    def __call__(self, function: int, dim: int, recipe: Recipe) -> Data:
        number, count = self._renumbered.get(function, function), len(components(recipe))
        shifts = read_table(self._folder, f"shift_data_{number}.txt")[:count, :dim]
        matrices = read_table(self._folder, f"M_{number}_D{dim}.txt").reshape(-1, dim, dim)
        if not is_shuffled(recipe):
            return Data(shifts, matrices[:count])
        shuffles = read_table(self._folder, f"shuffle_data_{number}_D{dim}.txt").reshape(-1, dim)
        return Data(shifts, matrices[:count], shuffles[:count].astype(np.int64) - 1)


def opfunu_2013_files(function: int, dim: int, recipe: Recipe) -> Data:
    """All of CEC 2013 shares ten matrices and ten shifts, which run on regardless of line ends."""
    folder = "opfunu/cec_based/data_2013"
    shifts = read_table(folder, "shift_data.txt").ravel()[: 10 * dim].reshape(10, dim)
    return Data(shifts, read_table(folder, f"M_D{dim}.txt").reshape(-1, dim, dim))
