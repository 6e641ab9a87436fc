"""The paper's ensemble, running."""

import tempfile
import weakref
from collections.abc import Sequence

import numpy as np

from moa_ossl.arrays import NO_ANSWER, Floats
from moa_ossl.bridge.committee import Gate
from moa_ossl.files import blaming_the_temporary_folder, write_temporary
from moa_ossl.io.instances import Schema
from moa_ossl.methods.engine import Answers, Teaching
from moa_ossl.methods.moa_engine import MoaEngine
from moa_ossl.methods.paper.members import new_member

_LEARNED = "the windows that the model learns"


class PaperEngine(MoaEngine):
    """Its state is the windows that it has learned, which it replays to be made again.

    MOA's learners can otherwise be stored only by Java serialisation, which is unsafe to load and
    breaks when MOA changes.
    """

    def __init__(
        self,
        members: Sequence[str],
        gate: Gate,
        rule: str,
        schema: Schema,
        rows: Floats,
        pseudo_labelled: Floats | None = None,
    ) -> None:
        self._trained = rows.reshape(-1, len(schema.names))
        earlier = np.empty(0) if pseudo_labelled is None else pseudo_labelled
        rows = np.vstack([self._trained, earlier.reshape(-1, len(schema.names))])
        if not len(rows) or not np.isin(rows[:, -1], range(len(schema.classes))).all():
            raise ValueError("its windows' labels are not its activities")
        learners = [new_member(member, schema, 0, fast=True) for member in members]
        for learner in learners:
            learner.learn(rows)
        super().__init__(learners, gate, rule)
        # The pseudo-labelled windows are kept on disk, so that memory does not grow with a stream.
        with blaming_the_temporary_folder(_LEARNED):
            self._learned = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        weakref.finalize(self, self._learned.close)
        write_temporary(self._learned, earlier.tobytes(), _LEARNED)

    def run(
        self, features: Floats, recording: int, adapt: bool, teaching: Teaching | None = None
    ) -> Answers:
        answers = super().run(features, recording, adapt, teaching)
        rows = np.column_stack([features[:, : self._trained.shape[1] - 1], answers.learned])
        write_temporary(self._learned, rows[answers.learned != NO_ANSWER].tobytes(), _LEARNED)
        return answers

    def arrays(self) -> dict[str, Floats]:
        self._learned.seek(0)
        return {"rows": self._trained, "pseudo_labelled": np.frombuffer(self._learned.read())}
