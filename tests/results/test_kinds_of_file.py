"""Each kind of result file is told from the others; nothing is pooled or relabelled silently."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import shadebook as sb

CASES = Path(__file__).parents[1] / "data" / "result-files"  # made up, in the shapes of real ones
EXPECTED = pd.read_csv(CASES / "expected.csv").groupby(["case", "arguments"])
PERCENTS = np.array([1, 2, 3, 5, *range(10, 101, 10)])
MATRIX = np.outer(np.arange(14, 0, -1), [1.5, 2.25, 0.5])


def text(rows, header=None):
    return "\n".join([header] * bool(header) + [",".join(map(str, row)) for row in rows]) + "\n"


def long(marks, runs=3):
    return [pair for curve in MATRIX.T[:runs] for pair in zip(marks, curve, strict=False)]


@pytest.fixture
def read(tmp_path):
    """Reads one file's text, or a folder of the files that a dict or a list names."""

    def read(files, **arguments):
        alone = isinstance(files, str)
        if not isinstance(files, dict):
            files = {"X_5_10.csv": files} if alone else dict.fromkeys(files, text(MATRIX))
        for name, content in files.items():
            (tmp_path / name).write_text(content)
        path = tmp_path / "X_5_10.csv" if alone else tmp_path
        return sb.read_results(path, **{"suite": "cec2014"} | arguments)

    return read


def problems(runs):
    return sorted(set(zip(runs["function"], runs["dim"], strict=True)))


@pytest.mark.filterwarnings("ignore:.*left out the 5-D runs")
@pytest.mark.parametrize(("case", "arguments"), list(EXPECTED.groups))
def test_files_as_people_publish_them(case, arguments):
    given = {
        key: word or int(n) for key, word, n in re.findall(r"(\w+)=(?:'(.*?)'|(\d+))", arguments)
    }
    found = sb.read_results(CASES / case, **given).groupby(["function", "dim"])["error"]
    wanted = EXPECTED.get_group((case, arguments)).set_index(["function", "dim"])
    assert found.size().to_dict() == wanted["runs"].to_dict()
    assert found.mean().to_dict() == pytest.approx(wanted["mean_error"].to_dict(), rel=1e-8)


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ("results_7_10.txt", "line 40: run 3 stops early, at 70 of 100"),
        ("fitness_results.csv", "no `error` column, only Algorithm, .*Best_Fitness; pass columns="),
        ("summary.csv", r"a summary of runs \(.*mean_error.*not the runs"),
    ],
)
def test_published_files_that_are_refused(case, message):
    with pytest.raises(ValueError, match=message):
        sb.read_results(CASES / case, suite="cec2014")


def test_a_frame_says_how_it_was_read(read, capsys):
    runs = read("func_id,Err,time\n3,1.5,9\n3,2.5,8\n")
    assert capsys.readouterr().err == runs.attrs["read"] + "\n"
    assert runs.attrs["read"] == (
        "X_5_10.csv: read as a table with a row for each run (func_id as function, Err as error, "
        "time ignored); algorithm X; suite cec2014; function 3; dim 10; budget unknown; runs 2."
    )
    read("error\n1\n", quiet=True)
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    "content",
    [
        text(long(PERCENTS), "milestone,error"),
        text(long(PERCENTS / 100), "fraction,error"),
        text(sorted(long(PERCENTS * 1000), key=lambda row: row[0]), "nfev,error"),
        text(np.c_[PERCENTS * 1000, MATRIX]),
        text(np.c_[MATRIX, MATRIX.mean(axis=1)], "Run 1,Run 2,Run 3,Mean"),
        text(np.c_[MATRIX, PERCENTS * 1000], "Run1,Run2,Run3,FEs"),
        text(np.c_[[5] * 3, MATRIX.T], ",".join(map(str, ["function", *PERCENTS / 100]))),
        "Final error\n" + text(MATRIX),
        pd.DataFrame(MATRIX).to_csv(),
        pd.DataFrame(MATRIX.T).to_csv(),
    ],
)
def test_checkpoints_become_curves(read, content):
    runs = read(content)
    assert runs["budget"].tolist() == [100_000] * 3
    np.testing.assert_array_equal(np.stack(runs["official"]), MATRIX.T)


@pytest.mark.parametrize(
    "content",
    [
        "1.5\n7.25\n3\n",
        "1,5\n7,25\n3\n",
        "[1.5, 7.25, 3]",
        "Run 1: 1.5\nRun 2: 7.25\nRun 3: 3\nMean: 3.92\n",
        "1 1.5\n2 7.25\n3 3\n",
        "Function,Run 1,Run 2,Run 3,Mean\nF5,1.5,7.25,3,3.92\n",
        "Function,1,2,3\nF5,1.5,7.25,3\n",
        "# run error\n1 1.5\n2 7.25\n3 3\n",
        "nfev,error\n900,1.5\n500,7.25\n700,3\n",
        "function,func_id,error\nAckley,5,1.5\nAckley,5,7.25\nAckley,5,3\n",
        ",wall,error\n0,0.1234,1.5\n1,0.2345,7.25\n2,0.1111,3\n",
    ],
)
def test_final_errors(read, content):
    runs = read(content)
    assert (runs["error"].tolist(), problems(runs)) == ([1.5, 7.25, 3], [(5, 10)])


@pytest.mark.parametrize(
    "content",
    [
        text(MATRIX, "Best,Mean,Worst"),
        "Best 1.2\nWorst 3.4\nMean 2.2\n",
        "function,error,std\n1,3.5,1\n3,4.5,1\n",
        "function,error,runs\n1,3.5,30\n3,4.5,30\n",
        "function,statistic,error\n1,best,3\n1,mean,4\n",
    ],
)
def test_a_summary_is_not_runs(read, content):
    with pytest.raises(ValueError, match="it is a summary of runs"):
        read(content)


@pytest.mark.parametrize(
    ("content", "message", "cure", "errors"),
    [
        ("task,error\n1,3\n3,4\n", "'task' varies", {"columns": {"task": "function"}}, [3, 4]),
        ("CR,run,error\n.5,1,3\n.9,1,4\n", "'CR' varies", {"columns": {"CR": "algorithm"}}, [3, 4]),
        (
            "pop,run,error\n9,1,3\n9,2,4\n5,3,5\n5,4,6\n",
            "'pop' varies",
            {"columns": {"pop": None}},
            [3, 4, 5, 6],
        ),
        ("run,fitness\n1,503\n2,504\n", "no `error`", {"columns": {"fitness": "value"}}, [3, 4]),
        (
            "F1,1,3\nF3,1,4\n",
            "F1, F3, which are no runs",
            {"columns": ["function", "run", "error"]},
            [3, 4],
        ),
        (text(MATRIX[:9]), "ends after 9 rows", {"checkpoints": range(1, 10)}, MATRIX[8]),
        (text(MATRIX[:9, :1]), "ends after 9 rows", {"checkpoints": [1]}, MATRIX[:9, 0]),
        (text(np.c_[PERCENTS * 1000, MATRIX][:9]), "stop early", {"budget": 50_000}, MATRIX[8]),
        (
            text(long(PERCENTS[:9]), "milestone,error"),
            "stop early",
            {"checkpoints": "any"},
            MATRIX[8],
        ),
        (
            text(MATRIX.T.reshape(-1, 1), "error"),
            "jump back",
            {"checkpoints": [1]},
            MATRIX.T.ravel(),
        ),
    ],
)
def test_a_refusal_names_the_argument_that_cures_it(read, content, message, cure, errors):
    with pytest.raises(ValueError, match=f"{message}.*{next(iter(cure))}="):
        read(content)
    assert read(content, **cure)["error"].tolist() == list(errors)


def test_an_unknown_column_beside_numbered_runs_is_warned_of(read):
    with pytest.warns(UserWarning, match="'restarts' varies"):
        assert len(read("run,restarts,error\n1,0,3\n2,0,4\n3,1,4\n")) == 3


@pytest.mark.parametrize("marks", [PERCENTS * 1000, [1000, 2000, 3000]])
def test_runs_that_are_all_solved_keep_their_curves(read, marks):
    runs = read(text([(mark, 0) for mark in marks] * 2, "evals,error"))
    assert runs["budget"].tolist() == [100_000] * 2
    assert np.stack(runs["curve"]).tolist() == [[0] * 100] * 2


def test_solved_runs_may_stop_and_others_overrun(read):
    runs = read("run,evals,error\n1,100,5\n1,100003,2\n2,120,6\n2,100010,3\n3,90,4\n3,5000,0\n")
    assert runs["error"].tolist() == [2, 3, 0]


@pytest.mark.parametrize(
    ("arguments", "found", "count"),
    [
        ({"dim": 30}, [(5, 30)], 3),
        ({"function": 5}, [(5, 10), (5, 30)], 6),
        ({"algorithm": "Y"}, [(6, 10)], 3),
        ({"pattern": "X_{function}_{dim}.txt", "dim": 10}, [(5, 10), (6, 10)], 6),
    ],
)
def test_arguments_select_in_a_folder(read, arguments, found, count):
    names = ["X_5_10.txt", "X_5_30.txt", "X_6_10.txt", "Y_6_10.txt", "X_CEC2022_1_10.txt"]
    runs = read([*names, "X_CEC2014_6_10.txt"], **arguments)
    assert (problems(runs), len(runs)) == (found, count)


def test_what_a_folder_lacks_is_not_made_by_relabelling(read):
    with pytest.raises(ValueError, match="dim=50 was given, but it has 10, 30"):
        read(["X_5_10.txt", "X_6_30.txt"], dim=50)


def test_names_are_read_alike(read):
    assert problems(read(["X_10_30.txt"])) == [(10, 30)]
    assert problems(read(["X_100_30.txt"])) == [(30, 10), (30, 100)]


def test_a_file_for_each_run(read):
    runs = read({f"X_F5_D10_run{i + 1}.txt": text(MATRIX[:, [i]]) for i in range(3)})
    assert runs.set_index("run")["error"].to_dict() == {1: 1.5, 2: 2.25, 3: 0.5}


def test_runs_saved_twice_count_once_if_they_agree(read):
    table = text([("X", 5, 10, error) for error in MATRIX[-1]], "algorithm,function,dim,error")
    runs = read({"A.csv": table, "X_5_10.txt": text(MATRIX)})
    assert runs["curve"].notna().tolist() == [True] * 3
    with pytest.raises(ValueError, match=r"is also in .*their errors differ.*pattern="):
        read({"X_5_10.dat": text(2 * MATRIX)})


def test_what_is_left_out_of_a_folder_is_named(read):
    files = dict.fromkeys(["X_5_10.txt", "X_5_20.txt", "X_5_10_time.txt"], text(MATRIX))
    with pytest.warns(UserWarning, match=r"X_5_10_time.txt.*notes_1.txt.*20-D runs of X_5_20.txt"):
        assert len(read(files | {"notes_1.txt": "See the paper."})) == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"columns": {"error": "Err"}}, "columns must map a file's headings"),
        ({"columns": {"dimm": "dim"}}, "no such heading"),
        ({"pattern": "{name}"}, "pattern may have the fields"),
        ({"pattern": "F{function}"}, "no name fits"),
        ({"checkpoints": [3, 2]}, "rising numbers"),
    ],
)
def test_bad_arguments(read, arguments, message):
    with pytest.raises(ValueError, match=message):
        read("error\n1\n", **arguments)
