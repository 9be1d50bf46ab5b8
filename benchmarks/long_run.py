"""Time long runs beside L-SHADE's, and measure their peak memory; print a Markdown table.

Each run has a process of its own, with one thread, and warms its kernels before the clock starts.
The two take turns, and each keeps its best processor time.
A run of a tenth of the budget shows whether memory grows with the budget.
"""

import argparse
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from evaluation import print_row, processor
from threadpoolctl import threadpool_limits

import shadebook as sb
from shadebook.algorithms import find_method

TURNS = 3


def measure(method: str, suite: str, function: int, dim: int, budget: int) -> tuple[float, float]:
    """Nanoseconds for each evaluation, and the process's peak memory in MB."""
    task = sb.problem(suite, function, dim)
    sb.minimize(task, method=method, max_evals=30_000, seed=0)
    with threadpool_limits(1):
        start = time.process_time()
        sb.minimize(task, method=method, max_evals=budget, seed=1)
        seconds = time.process_time() - start
    return 1e9 * seconds / budget, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("method", nargs="?", default="bibsde")
    parser.add_argument("--suite", default="cec2020")
    parser.add_argument("--dim", type=int, default=20)
    parser.add_argument("--functions", nargs="+", type=int, default=[2, 5, 9])
    parser.add_argument("--budget", type=int, default=10_000_000)
    options = parser.parse_args()
    if options.budget < 10:
        parser.error("the budget must be at least 10")
    try:
        title = find_method(options.method).title
        for function in options.functions:
            sb.problem(options.suite, function, options.dim)
    except ValueError as error:
        parser.error(str(error))

    print(f"{processor()}; {options.suite} at {options.dim}-D; {options.budget:,} evaluations\n")
    memories = f"{title}, MB", "With a tenth of the budget, MB", "L-SHADE, MB"
    print_row("Function", f"{title}, ns", "L-SHADE, ns", "Ratio", *memories)
    print_row("---", *["---:"] * 6)
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:

        def run(method: str, function: int, budget: int) -> tuple[float, float]:
            task = options.suite, function, options.dim
            return fresh.submit(measure, method, *task, budget).result()

        for method in options.method, "l-shade":  # compiling would count as memory
            run(method, options.functions[0], 1)
        for function in options.functions:
            turns = [
                [run(method, function, options.budget) for method in (options.method, "l-shade")]
                for _ in range(TURNS)
            ]
            (cost, memory), (base_cost, base_memory) = map(min, zip(*turns, strict=True))
            _, short_memory = run(options.method, function, options.budget // 10)
            megabytes = (f"{each:.0f}" for each in (memory, short_memory, base_memory))
            costs = f"{cost:,.0f}", f"{base_cost:,.0f}", f"{cost / base_cost:.2f}"
            print_row(f"F{function}", *costs, *megabytes)


if __name__ == "__main__":
    main()
