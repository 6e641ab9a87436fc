"""A comparison as one HTML page, with its figures."""

import base64
from collections.abc import Sequence
from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from moa_ossl.report import comparison_plot, plotting
from moa_ossl.report.comparison_text import document, labels_given
from moa_ossl.report.pages import template

if TYPE_CHECKING:
    from moa_ossl.report.comparison import Comparison


def to_html(parts: Sequence["Comparison"]) -> str:
    curves = [
        (labels_given(part), _inline(comparison_plot.stages(part.learners))) for part in parts
    ]
    return template("moa_ossl.report", "comparison.html").render(
        blocks=document(parts), together=_inline(comparison_plot.together(parts)), curves=curves
    )


def _inline(figure: Figure) -> str:
    return base64.b64encode(plotting.render(figure, "svg")).decode()
