"""Time the benchmark functions beside minionpy's, on one core, and print a Markdown table.

Both sides get the same uniformly random batch, made beforehand in the form that is fastest for
them: an array for us, and a list of lists for minionpy, whose C++ object is called directly.
They take turns, and each keeps its best processor time.
"""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import fmean, geometric_mean

import numba
import numpy as np

from shadebook.problems import SUITES, problem

try:
    import minionpy
except ModuleNotFoundError:  # it has no wheels for some machines
    minionpy = None

NO_PEER = "minionpy is not installed, so there is no peer to time; see docs/install.md"
YEARS = (2014, 2017, 2020, 2022) if minionpy else ()
PEERS = {f"cec{year}": getattr(minionpy, f"CEC{year}Functions") for year in YEARS}
TURNS = 5
SECONDS_A_TURN = 0.01


def best_seconds(calls: list[Callable[[], object]]) -> list[float]:
    timers = [timeit.Timer(call, timer=time.process_time) for call in calls]
    repeats = []
    for timer in timers:
        timer.timeit(1)  # loads the data and the kernel
        count = 1
        while timer.timeit(count) < SECONDS_A_TURN:
            count *= 2
        repeats.append(count)
    turns = [[t.timeit(n) / n for t, n in zip(timers, repeats, strict=True)] for _ in range(TURNS)]
    return [min(times) for times in zip(*turns, strict=True)]


def nanoseconds(suite: str, function: int, dim: int, batch: int) -> list[float]:
    """The cost of one evaluation: ours, then minionpy's if it has the suite."""
    ours = problem(suite, function, dim)
    points = np.random.default_rng(function).uniform(-100, 100, (batch, dim))
    calls: list[Callable[[], object]] = [partial(ours.evaluate, points)]
    if suite in PEERS:
        calls.append(partial(PEERS[suite](function, dim).cpp_func, points.tolist()))
        np.testing.assert_allclose(np.array(calls[0]()), np.array(calls[1]()), rtol=1e-8)
    return [1e9 * seconds / batch for seconds in best_seconds(calls)]


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_suite(suite: str, dim: int, batch: int, each_function: bool) -> None:
    costs = {f: nanoseconds(suite, f, dim, batch) for f in SUITES[suite].functions}
    groups = {f"{suite} F{f}": {f: costs[f]} for f in costs} if each_function else {}
    for label, group in (groups | {suite: costs}).items():
        means = [f"{fmean(side):,.0f}" for side in zip(*group.values(), strict=True)]
        if suite in PEERS:
            ratios = {function: theirs / ours for function, (ours, theirs) in group.items()}
            least = min(ratios, key=ratios.__getitem__)
            mean = geometric_mean(ratios.values())
            print_row(label, dim, *means, f"{mean:.1f}", f"{ratios[least]:.1f} (F{least})")
        else:
            print_row(label, dim, *means, "", "", "")


def print_start_up() -> None:
    script = "import time, shadebook.problems as p; p.warm_up(); print(time.process_time())"
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache, "OPENBLAS_NUM_THREADS": "1"}
        for state in "an empty", "a filled":
            seconds = float(
                subprocess.check_output([sys.executable, "-c", script], env=environment)
            )
            print(f"From starting Python to the first value, with {state} cache: {seconds:.1f} s")


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return names[0] if names else platform.processor() or platform.machine()


def main() -> None:
    names = [name for name, suite in SUITES.items() if suite.dims and name.startswith("cec")]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--suite", nargs="+", choices=names, default=names, help="default: all")
    parser.add_argument("--dim", nargs="+", type=int, help="default: all")
    parser.add_argument("--batch", type=int, default=110, help="points a call (default: 110)")
    parser.add_argument("--each-function", action="store_true", help="add a row for each function")
    parser.add_argument("--start-up", action="store_true", help="also time cold and warm starts")
    options = parser.parse_args()
    offered = [(name, dim) for name in options.suite for dim in SUITES[name].dims]
    dims = sorted({dim for _, dim in offered})
    if not set(options.dim or ()) <= set(dims):
        parser.error(f"--dim must be among {dims} for {', '.join(options.suite)}")
    if options.batch < 1:
        parser.error("--batch must be at least 1")

    peer = minionpy.__version__ if minionpy else "is not installed"
    versions = f"numba {numba.__version__}, minionpy {peer}"
    print(f"{processor()}; {versions}; batches of {options.batch}\n")
    print_row("Suite", "D", "Ours, ns", "minionpy, ns", "Ratio, geometric mean", "Least ratio")
    print_row("---", *["---:"] * 5)
    for name, dim in offered:
        if dim in (options.dim or dims):
            print_suite(name, dim, options.batch, options.each_function)
    if options.start_up:
        print()
        print_start_up()


if __name__ == "__main__":
    main()
