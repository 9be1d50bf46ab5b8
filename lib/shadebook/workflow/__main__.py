"""How the Snakefile starts a job. Not a public interface."""

import gc
import json
import sys
from pathlib import Path

from shadebook.workflow import GC_THRESHOLD


def main(kind: str, parameters: str, *arguments: str) -> None:
    if kind == "notebook":
        from shadebook.workflow.notebooks import execute, publish

        source, target, log, *roots = (Path(argument).absolute() for argument in arguments)
        execute(source, target, log, json.loads(parameters))
        if roots:
            publish(target, *roots)
        return

    from shadebook.experiments.project import Project
    from shadebook.workflow import runs

    project = Project(json.loads(parameters))
    if kind == "compile":
        runs.compile_kernels(project)
    elif kind == "agreement":
        from shadebook.workflow.agreement import page

        Path(*arguments).write_text(page(project), encoding="utf-8")
    elif kind == "verify":
        from shadebook.workflow.verification import verify

        verify(project, Path(*arguments))
    elif kind == "record":
        from shadebook.workflow.notebooks import record

        record(project, map(Path, arguments))
    elif kind == "html":
        from shadebook.workflow.pages import write_pages

        write_pages(project)
    else:
        study, job = arguments
        runs.compute(project, study, int(job))


if __name__ == "__main__":
    gc.set_threshold(GC_THRESHOLD)
    main(*sys.argv[1:])
