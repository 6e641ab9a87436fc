"""Results as a notebook shows them."""

from dataclasses import replace
from xml.etree import ElementTree

import pytest

import moa_ossl

RESULTS = {
    "table": lambda data: moa_ossl.table(5, data),
    "evaluation": moa_ossl.evaluate,
    "comparison": lambda data: moa_ossl.compare(data, ["bayes.NaiveBayes"]),
    "comparisons": lambda data: moa_ossl.compare(data, ["bayes.NaiveBayes"], label_share=[0, 0.1]),
}


@pytest.mark.parametrize("kind", RESULTS)
def test_a_result_is_html_tables_with_its_printed_figures_and_has_a_short_repr(small, kind):
    result = RESULTS[kind](replace(small, name="<script>&"))
    page = ElementTree.fromstring(result._repr_html_())
    figures = [cell.text for cell in page.iter("td") if cell.text and cell.text[-1].isdigit()]
    assert len(figures) >= 10
    assert all(figure in str(result) for figure in figures)
    assert "<script>&" in "".join(page.itertext())
    assert len(repr(result)) < 120


@pytest.mark.parametrize("function", ["evaluate", "train", "window_frame"])
def test_a_path_serves_as_a_data_set_and_anything_else_is_refused(small_folder, function):
    call = getattr(moa_ossl, function)
    results = call(str(small_folder)), call(moa_ossl.load(small_folder))
    assert len({repr(getattr(result, "base", result)) for result in results}) == 1
    with pytest.raises(moa_ossl.OsslError, match="A list is not a data set"):
        call([1, 2])


def test_a_table_takes_a_path(small_folder):
    assert (
        moa_ossl.table(1, small_folder).cells
        == moa_ossl.table(1, moa_ossl.load(small_folder)).cells
    )
