"""Printed counts and ranks beside ours."""

import pandas as pd
import pytest

from shadebook.analysis.printed_counts import PrintedCounts

PRINTED = """table,dim,criterion,algorithm,opponent,metric,value
1,10,,A,Bee,better,1
1,10,,A,Bee,equal,2
1,10,,A,Bee,worse,9
1,10,,A,Bee,significant,1
1,30,,A,Bee,better,12
1,10,,A,Gone,better,3
2,10,,Gone,,friedman_rank,1.1
2,10,,A,,friedman_rank,2.9
2,10,,Bee,,friedman_rank,2.0
"""
# A wins on seven of eight functions, and C, which the paper lacks, on all.
RUNS = pd.DataFrame(
    [
        {"algorithm": name, "function": function, "dim": 10, "run": 1, "error": float(error)}
        for function in range(1, 9)
        for name, error in {"A": 1, "B": function, "C": 0}.items()
    ]
)


@pytest.fixture
def paper(tmp_path):
    (tmp_path / "tables.csv").write_text(PRINTED)
    return PrintedCounts(tmp_path / "tables.csv", {"Bee": "B"})


def test_pairs_are_those_that_we_ran_at_this_dimension(paper):
    pairs = paper.pairs(1, RUNS)
    assert list(pairs.index) == [("A", "B")]
    assert list(pairs.iloc[0]) == ["1/2/9", "-", "7/1/0", pytest.approx(2 / 2**7), "+"]


def test_places_count_only_the_algorithms_that_both_have(paper):
    ranks = paper.ranks(2, RUNS)
    assert ranks.T.to_dict("list") == {"B": [2.0, 1, 15.5 / 8, 2], "A": [2.9, 2, 8.5 / 8, 1]}
    assert paper.not_rerun(2, RUNS) == ["Gone"]


def test_a_table_must_have_the_criterion(paper):
    with pytest.raises(ValueError, match="table 2 has no figures by the best"):
        paper.ranks(2, RUNS, "best")
