import json
import shutil
from dataclasses import replace

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import shadebook as sb
from shadebook.algorithms import find_method
from shadebook.algorithms.rivals.l_shade import l_shade
from shadebook.experiments import store_files
from shadebook.experiments.cell import Cell
from shadebook.experiments.frames import MissingRunsError, read_cells
from shadebook.experiments.revision import probe
from shadebook.experiments.store import Store
from shadebook.experiments.store_files import StoreError
from shadebook.gate import Gate
from shadebook.operators.sqp import sqp

METHOD = find_method("l-shade")
CELL = Cell(METHOD, METHOD.configure(), "cec2017", 5, 10, 800, base_seed=1)


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path)


def test_more_runs_compute_only_what_is_new_and_equal_one_go(store):
    assert [store.complete(CELL, runs) for runs in (2, 2, 5, 3)] == [2, 0, 3, 0]
    np.testing.assert_array_equal(store.read(CELL), CELL.compute(range(1, 6)))
    assert len(set(store.read(CELL)["error"])) == 5


@pytest.mark.parametrize(
    "change",
    [
        {"settings": METHOD.configure({"p": 0.2})},
        {"budget": 900},
        {"base_seed": 2},
        {"function": 6},
        {"dim": 30},
        {"suite": "cec2014"},
        {"method": replace(METHOD, revision=2)},
    ],
)
def test_a_different_cell_shares_nothing(store, change):
    store.complete(CELL, 1)
    assert len(store.read(replace(CELL, **change))) == 0


@pytest.mark.parametrize("options", [{"as_published": True}, {"p": 0.11}, {"memory_size": 5}])
def test_the_same_settings_by_another_spelling_share_runs(store, options):
    assert store.path(replace(CELL, settings=METHOD.configure(options))) == store.path(CELL)


def test_seeds_do_not_depend_on_the_algorithm():
    rde = find_method("rde")
    assert replace(CELL, method=rde, settings=rde.configure(), budget=5).seed(3) == CELL.seed(3)


def test_an_edit_keeps_the_runs_only_if_the_behaviour_is_the_same(store):
    def refactored(gate, rng, s):
        l_shade(gate, rng, replace(s))

    store.complete(CELL, 1)
    assert store.complete(replace(CELL, method=replace(METHOD, function=refactored)), 1) == 0


def test_changed_behaviour_never_reuses_runs_and_destroys_none(store):
    def changed(gate, rng, s):
        l_shade(gate, rng, replace(s, archive_rate=1.5))

    store.complete(CELL, 1)
    edited = replace(CELL, method=replace(METHOD, function=changed))
    with pytest.raises(MissingRunsError, match="runs 1-1 of l-shade on cec2017 F5 at 10-D"):
        read_cells(store, [("edited", edited, 1)], "snakemake")
    assert store.complete(edited, 1) == 1
    assert len({about["revision"] for about, _ in store}) == 2


def test_a_change_that_no_probe_meets_is_caught_by_replaying(store):
    def changed(gate, rng, s):
        l_shade(gate, rng, replace(s, p=0.3) if gate.budget == CELL.budget else s)

    def changed_then_tidied(gate, rng, s):
        changed(gate, rng, s)

    functions = l_shade, changed, changed_then_tidied, l_shade
    cells = [replace(CELL, method=replace(METHOD, function=each)) for each in functions]
    assert [store.complete(cell, 1) for cell in cells] == [1, 1, 0, 0]


def test_the_probes_meet_a_restart():
    method = find_method("mlshade-rl")
    assert len({probe(method, method.configure({"restart": on}), 30) for on in (True, False)}) == 2


def test_sqp_does_not_depend_on_the_number_of_threads():
    task, results = sb.problem("cec2017", 4, 30), set()
    for threads in 1, 2:
        with threadpool_limits(threads):
            gate = Gate(task.evaluate, task.bounds, 9000)
            results.add(sqp(gate, np.zeros(30), 3000)[0].tobytes())
    assert len(results) == 1


def test_a_solved_run_stops_and_records_when():
    (run,) = replace(CELL, function=1, budget=100_000).compute([1])
    assert run["error"] == 0
    assert np.flatnonzero(run["curve"] == 0)[0] == (run["evals"] - 1) // 1000 < 99


def test_a_write_that_dies_leaves_the_earlier_runs(store, monkeypatch):
    store.complete(CELL, 2)
    with monkeypatch.context() as patch:
        patch.setattr(store_files.os, "fsync", lambda _: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            store.complete(CELL, 4)
    assert store.complete(CELL, 4) == 2


def test_a_damaged_file_is_named_and_left_alone(store):
    store.complete(CELL, 1)
    path = store.path(CELL)
    path.write_bytes(cut := path.read_bytes()[:200])
    with pytest.raises(StoreError, match=f"{path.name} is damaged"):
        store.complete(CELL, 1)
    assert path.read_bytes() == cut


def test_a_newer_format_is_refused(store):
    store.complete(CELL, 1)
    assert json.loads((store.folder / "format.json").read_text()) == {"format": 1}
    (store.folder / "format.json").write_text('{"format": 99}')
    with pytest.raises(StoreError, match="format 99"):
        Store(store.folder)


def test_a_store_of_format_1_opens_whole(checkout):
    ((about, runs),) = Store(checkout / "tests" / "data" / "store-format-1")
    assert (about["method"], about["function"], about["budget"]) == ("l-shade", 5, 800)
    assert runs["run"].tolist() == [1, 2]
    np.testing.assert_allclose(runs["curve"][:, -1], runs["error"], rtol=1e-6)


def test_runs_know_their_instance_of_cec2015(store, checkout, tmp_path):
    folder = checkout.parent / "shared" / "cec2015-instance"
    if not folder.exists():
        pytest.skip("the organisers' instance is not ours to distribute")
    ours = replace(CELL, suite="cec2015")
    theirs = replace(ours, data_dir=str(folder))
    assert store.complete(ours, 1) == store.complete(theirs, 1) == 1
    assert len({about["instance"] for about, _ in store}) == 2
    moved = shutil.copytree(folder, tmp_path / "elsewhere")
    assert store.complete(replace(ours, data_dir=str(moved)), 1) == 0
