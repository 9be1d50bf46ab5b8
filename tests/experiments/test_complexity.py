import shadebook as sb
from shadebook.experiments.complexity import complexity


def test_all_rows_of_a_table_share_one_t0():
    task = sb.problem("cec2017", 1, 10)
    first, second = (complexity(method, task, evals=1000, repeats=1) for method in ("rde", "jso"))
    assert first["T0"] == second["T0"]
    assert first["(T2 - T1) / T0"] == (first["T2"] - first["T1"]) / first["T0"]
