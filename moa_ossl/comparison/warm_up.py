"""Running MOA's learners once before they are timed, so that none pays for the JVM's warm-up."""

import threading
import time
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from moa_ossl.bridge.calls import translate_java_errors
from moa_ossl.bridge.committee import Gate
from moa_ossl.errors import OsslError
from moa_ossl.features.windows import Windows
from moa_ossl.methods.interface import Column
from moa_ossl.methods.moa_engine import MoaEngine
from moa_ossl.methods.paper.folds import trace_columns
from moa_ossl.methods.paper.members import MEMBER_NAMES, new_member
from moa_ossl.methods.prequential import prequential

_SECONDS = 0.3
"""Of the processor, for each learner. By then Java has loaded and compiled its busiest code."""
_FIRST_ROWS, _MOST_ROWS = 32, 4096
_warm = set[tuple[str, bool]]()
_lock = threading.Lock()


def warm_up(specs: Iterable[str], train: Windows, fast: bool) -> None:
    """Exercise each command line, unless this process has done so already."""
    with _lock:
        for spec in specs:
            if (spec, fast) not in _warm:
                _warm.add((spec, fast))
                # A learner that fails here fails again in its fold, which reports it.
                with suppress(OsslError), translate_java_errors("It failed", ""):
                    _exercise(spec, train, fast)


def _exercise(spec: str, train: Windows, fast: bool) -> None:
    """The labels are made up from the first feature, so no true label is used."""
    rows, until = _FIRST_ROWS, time.thread_time() + _SECONDS
    while time.thread_time() < until:
        features = train.features[:rows]
        ranks = features[:, 0].argsort().argsort()
        labels = ranks * len(train.schema.classes) // len(features)
        member = new_member(spec, train.schema, 0, fast)
        member.learn(np.column_stack([features, labels]))
        member.votes(features)
        for adapt in (False, True):
            engine = MoaEngine([member.copy()], Gate(), None)
            prequential(engine, features, np.zeros(len(features), dtype=int), adapt)
        if spec in MEMBER_NAMES:  # With no labels, these take Table 5's quicker way.
            trace_columns({spec: member}, features, {spec: Column((spec,), Gate(0.5))})
        rows = min(2 * rows, _MOST_ROWS)
