"""BLAS rounds differently on several threads, and our matrices are too small to gain from them."""

from contextlib import AbstractContextManager
from functools import cache
from typing import Any


def one_thread() -> AbstractContextManager[Any]:
    """A block in which results do not depend on the number of cores."""
    return _libraries().limit(limits=1, user_api="blas")


@cache
def _libraries() -> Any:
    import scipy.linalg  # noqa: F401  (a limit reaches only the libraries that are loaded)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
