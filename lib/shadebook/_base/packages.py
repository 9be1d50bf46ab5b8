"""Packages and data that may be missing."""

from importlib import import_module
from typing import Any

import numpy as np


class DataError(ValueError):
    """A data file is missing or cannot be right."""


def optional(module: str) -> Any:
    """A module that is needed only to compute runs, and not to read them."""
    try:
        with np.printoptions():  # which fcmaes would change for good
            return import_module(module)
    except ImportError as error:
        name = module.partition(".")[0].replace("cocoex", "coco-experiment")
        raise DataError(
            f"this needs the package {name} ({error}). It is in shadebook's extra "
            f"`{'bbob' if name == 'ioh' else 'league'}`; install it with: pip install {name}"
        ) from None
