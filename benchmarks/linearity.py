"""Time each method at the usual budget and at ten times that; print a Markdown table.

Time is linear in the budget if an evaluation costs the same in both. The short runs stand on both
sides of the long one, so that a machine whose speed drifts slows both alike.
"""

import argparse
from functools import partial
from statistics import fmean

from evaluation import print_row, processor
from runs import seconds
from threadpoolctl import threadpool_limits

import shadebook as sb
from shadebook.algorithms import find_method


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", default=sb.methods(), help="default: all")
    parser.add_argument("--suite", default="cec2017")
    parser.add_argument("--dim", type=int, default=30)
    parser.add_argument("--function", type=int, default=10)
    options = parser.parse_args()
    try:
        task = sb.problem(options.suite, options.function, options.dim)
        titles = {method: find_method(method).title for method in options.methods}
    except ValueError as error:
        parser.error(str(error))

    print(f"{processor()}; {task!r}; nanoseconds for each evaluation\n")
    print_row("Method", f"{task.budget:,}", f"{10 * task.budget:,}", "Ratio")
    print_row("---", *["---:"] * 3)
    with threadpool_limits(1):
        for method, title in titles.items():
            run = partial(sb.minimize, task, method=method, seed=1)
            run(max_evals=task.budget // 10)  # loads the kernels
            before, long, after = (
                1e9 * seconds(partial(run, max_evals=budget)) / budget
                for budget in (task.budget, 10 * task.budget, task.budget)
            )
            short = fmean([before, after])
            print_row(title, f"{short:,.0f}", f"{long:,.0f}", f"{long / short:.2f}")


if __name__ == "__main__":
    main()
