"""The report as one HTML page that needs no network."""

import base64
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from matplotlib.figure import Figure

from moa_ossl.evaluation.provenance import SIMULATED, summary
from moa_ossl.evaluation.run import Run
from moa_ossl.evaluation.scoring import SCORING_RULES
from moa_ossl.evaluation.statistics import RESAMPLES, assess_gains
from moa_ossl.io.pages import template
from moa_ossl.io.plotting import render
from moa_ossl.replication.audit import sensitivity
from moa_ossl.replication.audit.claims import answers, say
from moa_ossl.replication.audit.diagnosis import diagnose
from moa_ossl.replication.audit.evidence import NEAR, REPRODUCED, Evidence, verdict
from moa_ossl.replication.result import GAIN, Cells, Table, compare, grid, with_gain

_AS_IN_TABLE_5 = "As in Table 5"


def conclusions(evidence: Evidence) -> dict[str, Any]:
    """The report's figures as plain data."""
    main = evidence.main
    baseline = {_AS_IN_TABLE_5: _row(main)}
    moves: dict[str, Cells] = {
        group: baseline | {name: _row(run) for name, run in evidence.variants[group].items()}
        for group in (sensitivity.SPLICING, sensitivity.ORDER, sensitivity.MEMORY)
    }
    moves["scoring"] = {rule.capitalize(): _row(main, rule=rule) for rule in SCORING_RULES}
    memories = {_AS_IN_TABLE_5: main, **evidence.variants[sensitivity.MEMORY]}
    splicings = {_AS_IN_TABLE_5: main, **evidence.variants[sensitivity.SPLICING]}
    (gated,) = evidence.variants[sensitivity.GATE].values()
    return {
        "dataset": evidence.dataset.name,
        "cells": {number: _verdicts(table) for number, table in evidence.tables.items()},
        "gains": {
            name: {**asdict(gain), "significant": gain.significant}
            for name, gain in evidence.gains.items()
        },
        "claims": answers(evidence),
        "sensitivity": moves,
        "gain_by_splicing": _gains(splicings),
        "splicing_tests": {
            name: say(assess_gains(run.gains()), len(run.windows.users))
            for name, run in evidence.variants[sensitivity.SPLICING].items()
        },
        "gain_by_memory": _gains(memories),
        "gain_by_gate": {
            f"{100 * gate:g}%": {
                learner: _gain(gated, sensitivity.gate_column(learner, gate))
                for learner in main.traces
            }
            for gate in sensitivity.GATES
        },
        "diagnoses": {name: asdict(diagnose(main, name)) for name in main.traces},
        "provenance": evidence.tables[5].provenance,
    }


def to_html(evidence: Evidence, found: Mapping[str, Any], figures: Mapping[str, Figure]) -> str:
    page = template(__package__, "report.html", share=lambda n, of: f"{n / max(of, 1):.0%}")
    pictures = {name: base64.b64encode(render(f, "svg")).decode() for name, f in figures.items()}
    cells = [cell for table in found["cells"].values() for cell in table]
    return page.render(
        **found,
        tables=evidence.tables,
        tally=Counter(cell["verdict"] for cell in cells if cell["verdict"]),
        published_gains=with_gain(evidence.tables[5].paper).get(GAIN, {}),
        pictures=pictures,
        grid=grid,
        banner=SIMULATED if evidence.dataset.simulated else "",
        origin=summary(found["provenance"], 64),
        limits=(REPRODUCED, NEAR),
        resamples=RESAMPLES,
    )


def _verdicts(table: Table) -> list[dict[str, Any]]:
    stand_in = table.findings.details.get("stand_in", False)
    return [
        {
            "row": row,
            "column": column,
            "value": value,
            "paper": paper,
            "verdict": None if paper is None else verdict(value, paper, stand_in),
        }
        for row, column, value, paper in compare(table.cells, table.paper)
    ]


def _row(run: Run, rule: str | None = None) -> dict[str, float]:
    return {learner: run.accuracy(learner, "frozen", rule) for learner in run.traces}


def _gains(runs: Mapping[str, Run]) -> Cells:
    return {
        name: {learner: _gain(run, learner) for learner in run.traces} for name, run in runs.items()
    }


def _gain(run: Run, learner: str) -> float:
    return run.accuracy(learner, "adapted") - run.accuracy(learner, "frozen")
