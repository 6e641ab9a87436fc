"""A comparison as one HTML page, with its figures."""

import base64
from collections.abc import Sequence

from matplotlib.figure import Figure

from moa_ossl.comparison import plot
from moa_ossl.comparison.summary import Summary
from moa_ossl.comparison.text import document, labels_given
from moa_ossl.io import plotting
from moa_ossl.io.pages import template


def to_html(parts: Sequence[Summary]) -> str:
    curves = [(labels_given(part), _inline(plot.stages(part.learners))) for part in parts]
    return template(__package__, "comparison.html").render(
        blocks=document(parts), together=_inline(plot.together(parts)), curves=curves
    )


def _inline(figure: Figure) -> str:
    return base64.b64encode(plotting.render(figure, "svg")).decode()
