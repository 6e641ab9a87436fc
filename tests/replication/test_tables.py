from dataclasses import replace

import numpy as np
import pytest
from helpers import write_own

from moa_ossl import Execution, OsslError, PaperMethod, load, table
from moa_ossl.replication.result import GAIN, compare, with_gain

FAST = Execution(fast=True)


@pytest.fixture(scope="module")
def table5(hapt):
    return table(5, hapt)


def test_table_5_is_within_a_point_of_the_paper_with_its_signs(table5):
    cells = list(compare(table5.cells, table5.paper))
    assert len(cells) == 10
    assert all(abs(ours - paper) <= 1 for *_, ours, paper in cells)
    ours, paper = (list(with_gain(c)[GAIN].values()) for c in (table5.cells, table5.paper))
    assert np.sign(ours).tolist() == np.sign(paper).tolist()


def test_table_5_matches_an_independent_implementation(table5):
    """The tolerance is what the last bit of a feature can do to the tree."""
    osl, ossl = (list(row.values()) for row in table5.cells.values())
    assert osl == pytest.approx([83.42, 83.19, 75.87, 83.29, 84.89], abs=0.01)
    assert ossl == pytest.approx([83.45, 83.16, 72.08, 83.47, 84.92], abs=0.025)


def test_another_run_with_the_fast_knn_is_identical(table5, hapt):
    again = table(5, hapt, execution=FAST)
    assert again.cells == table5.cells
    assert again.per_user().equals(table5.per_user())


@pytest.mark.parametrize(("number", "tolerance"), [(1, 1.0), (2, 2.5), (3, 1.1)])
def test_tables_1_to_3_are_near_the_paper(hapt, number, tolerance):
    result = table(number, hapt, execution=FAST)
    missed = [
        c
        for _, c, ours, paper in compare(result.cells, result.paper)
        if abs(ours - paper) > tolerance
    ]
    assert missed == (["KNN"] if number == 1 else [])


def test_table_4_chooses_without_the_test_users(small):
    def relabel(r):
        return replace(r, spans=np.column_stack([11 - r.spans[:, 0], r.spans[:, 1:]]))

    wrong = small.with_recordings(relabel(r) if r.user > "2" else r for r in small.recordings)
    true, scrambled = table(4, small), table(4, wrong)
    assert true.findings.details["chosen"] == scrambled.findings.details["chosen"]
    assert true.cells != scrambled.cells
    grid = true.findings.parts["Our features: training users, to choose N and C"]
    chosen = true.findings.details["chosen"]["Our features"]
    assert grid[f"N={chosen['N']}"][f"C={chosen['C']}"] == max(
        max(row.values()) for row in grid.values()
    )


def test_table_6_says_when_it_is_a_stand_in(small, tmp_path):
    stand_in = table(6, small)
    assert stand_in.to_dict()["stand_in"]
    for text in (str(stand_in), stand_in.to_csv(), stand_in.to_markdown(), stand_in.to_latex()):
        assert "STAND-IN" in text
    names = [name.lower().replace("_", " ") for name in small.activities]
    own = table(6, small.only("1-3"), recording=load(write_own(tmp_path, small.only("4"), names)))
    assert not own.to_dict()["stand_in"]
    assert own.cells["OSL"]["Confidence"] > 50
    with pytest.raises(OsslError, match="'SWIM' was never trained on"):
        table(6, small, recording=replace(small, activities=("SWIM", *small.activities[1:])))


def test_a_setting_that_a_table_would_ignore_is_refused(small):
    with pytest.raises(OsslError, match="Table 1 has no use for the setting 'window'"):
        table(1, small, PaperMethod(window=100))
