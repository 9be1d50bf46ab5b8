"""Other people's results, as they really come."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import shadebook as sb
from shadebook.results import cells

TABLE = (
    "algorithm,suite,function,dim,run,error\nÜ-DE,cec2017,5,30,1,7.25\nÜ-DE,cec2017,5,30,2,1e-9\n"
)
MATRIX = np.outer(np.arange(14, 0, -1), [1.5, 2.25, 0.5])


@pytest.fixture
def saved(tmp_path):
    def save(content, name="runs.csv", encoding="utf-8"):
        if isinstance(content, np.ndarray):
            content = "".join(" ".join(map(str, row)) + "\n" for row in content)
        (tmp_path / name).write_bytes(
            content.encode(encoding) if isinstance(content, str) else content
        )
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    ("name", "runs", "mean"),
    [
        ("jSO_5_30.txt", 51, 8.55678),
        ("EBOwithCMAR_5_30.txt", 51, 2.77606),
        ("IMODE2_10.dat", 30, 4.19516),
        ("j2020_2_10.txt", 30, 0.678553),
        ("EA4eigN100-10_CEC2022_2_10.txt", 30, 1.46175),
        ("RDE_F4_Min_EV.mat", 25, 7.72161),
        ("L-SRTDE_F4_D30.txt", 25, 2.30831),
        ("jSOa_D30_S5.txt", 25, 10.6711),
        ("mLSAHDE_LR_F#5_D#30.mat", 25, 8.07907),
    ],
)
def test_the_entrants_own_files(checkout, name, runs, mean):
    path = checkout.parent / "shared" / "result-files" / name
    if not path.exists():
        pytest.skip("the entrants' files are not ours to distribute")
    errors = sb.read_results(path)["error"]
    assert (len(errors), errors.mean()) == (runs, pytest.approx(mean, rel=1e-5))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TABLE, "utf-8-sig"),
        (TABLE.replace("\n", "\r\n"), "utf-16"),
        (TABLE.replace(",", "\t"), "utf-16-le"),
        (TABLE.replace(",", ";").replace(".", ","), "utf-8"),
        (TABLE.replace("7.25", '"7,25"'), "utf-8"),
        (TABLE.replace(",", " , ").replace("cec2017", "CEC 2017").replace(" 5 ", "F5"), "utf-8"),
        (TABLE.replace("error", "Final Error").replace("algorithm", "ALGORITHM"), "utf-8"),
        ("Final error,,\n\n" + TABLE.replace("\n", "\n,,,,,\n"), "utf-8"),
        ("sep=;\n" + TABLE.replace(",", ";"), "utf-8"),
    ],
)
def test_a_table_as_people_save_it(saved, text, encoding):
    assert sb.read_results(saved(text, encoding=encoding)).to_dict("list") == {
        "algorithm": ["Ü-DE"] * 2, "suite": ["cec2017"] * 2, "function": [5, 5], "dim": [30, 30],
        "run": [1, 2], "error": [7.25, 0],
    }  # fmt: skip


def test_a_workbook_with_a_title_and_a_sheet_of_notes(saved, tmp_path):
    expected = sb.read_results(saved(TABLE))
    with pd.ExcelWriter(tmp_path / "runs.xlsx") as book:
        pd.DataFrame({"Notes": ["none"]}).to_excel(book, sheet_name="About")
        expected.to_excel(book, sheet_name="Runs", startrow=2, startcol=1, index=False)
        book.sheets["Runs"]["A1"] = "Our results"
    pd.testing.assert_frame_equal(sb.read_results(tmp_path / "runs.xlsx"), expected)


def test_what_is_ambiguous_is_asked(saved):
    path = saved("run;error\n1;1,234\n")
    with pytest.raises(ValueError, match=r"line 2: 1,234 can be read in two ways.*decimal="):
        sb.read_results(path)
    assert [sb.read_results(path, decimal=mark)["error"][0] for mark in ",."] == [1.234, 1234]
    path = saved(TABLE, encoding="cp1252")
    with pytest.raises(ValueError, match=r"line 2.*encoding="):
        sb.read_results(path)
    assert sb.read_results(path, encoding="cp1252")["algorithm"][0] == "Ü-DE"


def test_the_numbering_of_cec2017_is_never_guessed(saved, tmp_path):
    path = saved(MATRIX, "DE_4_30.txt")
    assert "function" not in sb.read_results(path)
    with pytest.raises(ValueError, match="suite="):
        sb.read_results(tmp_path)
    with pytest.raises(ValueError, match="numbering='without-f2'"):
        sb.read_results(tmp_path, suite="cec2017")
    saved(MATRIX, "DE_1_30.txt")
    for numbering, functions in ("official", {1, 4}), ("without-f2", {1, 5}):
        runs = sb.read_results(tmp_path, suite="cec2017", numbering=numbering)
        assert set(runs["function"]) == functions
    assert set(sb.read_results(tmp_path, suite="cec2014")["function"]) == {1, 4}
    saved(MATRIX, "DE_30_30.txt")  # which settles it
    assert set(sb.read_results(tmp_path, suite="cec2017")["function"]) == {1, 4, 30}
    with pytest.raises(ValueError, match="counts F2"):
        sb.read_results(tmp_path, suite="cec2017", numbering="without-f2")


def test_matrices_in_each_layout(saved, tmp_path):
    long = np.outer(np.linspace(1e7, 1e6, 1000), [1.5, 2.5])
    savemat(tmp_path / "a.mat", {"errors": long})
    paths = [
        tmp_path / "a.mat",
        saved(long.T, "b.txt"),
        saved(np.vstack([2 * long[0], long]), "c.txt"),
        saved(np.vstack([long, [300_000, 300_000]]), "d.txt"),
    ]
    for path in paths:
        np.testing.assert_array_equal(np.stack(sb.read_results(path)["curve"]), long[9::10].T)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda lines: lines[:9], "line 9: it ends after 9 rows"),
        (lambda lines: [*lines[:13], "1.5 2.2"], "line 14: it has 2 numbers, and others 3"),
        (lambda lines: [*lines[:4], "15 n/a 5", *lines[5:]], "line 5: 'n/a' is not a number"),
        (lambda lines: [*lines[:13], "1.5 nan 0.5"], "line 14: 'nan' is not a number"),
        (lambda lines: [*lines[:13], "1.5 99 0.5"], "line 14: the error of run 2 rises"),
        (lambda lines: [*lines[:13], "1.5 -3 0.5"], "line 14: an error of -3 lies below"),
        (lambda lines: [*lines[:4], "#DIV/0! 5 5", *lines[5:]], "line 5: '#DIV/0!' is not a"),
        (lambda lines: [], ": it has neither numbers nor a header"),
        (lambda lines: ["run,error", "1,2.5", "2"], "line 3: it has 1 cells"),
        (lambda lines: ["run,error", "1,2.5", "1,3.5"], "line 3: run 1 of DE is also in"),
    ],
)
def test_damage_is_reported_with_file_and_line(saved, damage, message):
    lines = saved(MATRIX).read_text().splitlines()
    with pytest.raises(ValueError, match=f"DE_5_30.txt,? ?{message}"):
        sb.read_results(saved("\n".join(damage(lines)), "DE_5_30.txt"), suite="cec2014")


def test_oversized_and_pickled_files_are_refused(saved):
    with pytest.raises(ValueError, match="it is not text"):
        sb.read_results(saved(pickle.dumps(MATRIX), "runs.pkl"))
    with (path := saved("")).open("wb") as file:
        file.truncate(cells.SIZE_LIMIT + 1)
    with pytest.raises(ValueError, match="over the limit of 100 MB"):
        sb.read_results(path)


@pytest.mark.parametrize(
    ("suite", "rows"),
    [("cec2013", 11), ("cec2015", 17), ("cec2017", 14), ("cec2020", 16), ("cec2022", 17)],
)
def test_runs_export_and_read_back_equal(tmp_path, suite, rows):
    names = ["../x_CEC2014_F1_2", "=A1", "my_alg & 50%"]
    ours = sb.run(
        dict.fromkeys(names, "jso"), suite, 10, [1, 4], runs=3, budget=700, store=tmp_path / "store"
    )
    paths = sb.write_results(ours, tmp_path / "out")
    assert {path.parent for path in paths} == {tmp_path / "out"}
    assert np.loadtxt(paths[0]).shape == (rows, 3)
    back = sb.read_results(tmp_path / "out")
    columns = ["algorithm", "suite", "function", "dim", "budget", "run", "error"]
    pd.testing.assert_frame_equal(back[columns], ours[columns], check_exact=True)
    np.testing.assert_allclose(np.stack(back["official"]), np.stack(ours["official"]), rtol=1e-6)
    with pytest.raises(ValueError, match="exists with other runs"):
        sb.write_results(ours[ours["run"] < 3], tmp_path / "out")


def test_a_folder_joins_our_tables_and_plots(saved, tmp_path):
    for function in 1, 30:
        saved(MATRIX, f"Theirs_{function}_10.txt")
    saved("Runs of our entry.", "README.txt")
    with pytest.warns(UserWarning, match="README.txt"):
        theirs = sb.read_results(tmp_path, suite="cec2017", budget=700)
    ours = sb.run(["jso"], "cec2017", 10, [1, 30], runs=5, budget=700, store=tmp_path / "store")
    both = pd.concat([theirs, ours])
    table = sb.table(both)
    assert table.frame["jSO", "mark"].tolist() == ["+", "+"]
    assert "3 or 5 runs of 700 evaluations, below the competition's 100,000" in table.caption
    for kind in "convergence", "ablation", "profiles":
        assert sb.plot(both, kind)._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(ValueError, match="select one budget"):
        sb.table(pd.concat([theirs.assign(budget=900), ours]))
