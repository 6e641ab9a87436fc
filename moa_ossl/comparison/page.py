"""A comparison as one HTML page, with its figures."""

import base64
from collections.abc import Callable, Sequence
from functools import partial

from matplotlib.figure import Figure

from moa_ossl.comparison import plot
from moa_ossl.comparison.sentences import findings, labels_given, verdicts
from moa_ossl.comparison.summary import Summary
from moa_ossl.comparison.text import document
from moa_ossl.evaluation.provenance import SIMULATED
from moa_ossl.io import plotting
from moa_ossl.io.pages import template


def to_html(parts: Sequence[Summary]) -> str:
    first = findings(parts)
    simulated = [SIMULATED] if parts[0].provenance["data"]["simulated"] else []
    return template(__package__, "comparison.html").render(
        verdicts=[*simulated, *verdicts(parts)],
        caveats=first[len(parts) :],
        blocks=[block for block in document(parts)[len(simulated) :] if block not in first],
        together=_pictures(partial(plot.together, parts)),
        curves=[(labels_given(p), _pictures(partial(plot.stages, p.learners))) for p in parts],
    )


def _pictures(draw: Callable[..., Figure]) -> list[str]:
    """One for a wide screen and one for a phone, where the first would be too small to read."""
    figures = (draw(), draw(width=plot.PHONE_WIDTH))
    return [base64.b64encode(plotting.render(figure, "svg")).decode() for figure in figures]
