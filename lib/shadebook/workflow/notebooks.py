"""The job that executes a notebook."""

import os
import tempfile
from pathlib import Path
from typing import Any

import papermill
from traitlets.config import Config


def execute(source: Path, target: Path, log: Path, parameters: dict[str, Any]) -> None:
    """Execute `source` into `log`, and move it to `target` only once every cell has passed."""
    log.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as sockets:
        # Kernels that start together can pick the same free port. Socket files cannot clash.
        transport = {"transport": "ipc", "ip": f"{sockets}/k"} if os.name == "posix" else {}
        try:
            papermill.execute_notebook(
                source, log, parameters, kernel_name="python3", cwd=source.parent,
                progress_bar=False, request_save_on_cell_execute=False,
                config=Config(KernelManager=transport),
                coalesce_streams=True,  # so that a progress bar leaves one line
            )  # fmt: skip
        except papermill.PapermillExecutionError as error:
            raise SystemExit(f"{error}\n{source} failed; {log} shows how far it came") from None
    target.parent.mkdir(parents=True, exist_ok=True)
    log.replace(target)
