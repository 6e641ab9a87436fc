"""A model that is running: its base's engine, with the person's adaptation and lessons."""

from collections.abc import Callable
from dataclasses import replace

from moa_ossl.arrays import Floats
from moa_ossl.bridge.calls import from_java_map, to_java_map
from moa_ossl.bridge.jvm import ossl_class
from moa_ossl.bridge.pipeline import reading_arrays
from moa_ossl.methods.engine import Answers, Engine, Teaching
from moa_ossl.recognition.contents import Contents
from moa_ossl.recognition.lesson_book import book
from moa_ossl.recognition.timeline import Spans, Timeline, smoothing


class RunningModel(Engine):
    """It takes windows of `Contents.features`."""

    def __init__(self, contents: Contents) -> None:
        self._contents, schema = contents, contents.schema
        engine = contents.untaught_engine()
        smoothing(contents.learner)  # checks its own values, as the book below does
        self._engine, self.lag, self._teaching = engine, engine.lag, None
        if contents.lessons:
            book(contents)
            state = {**contents.learner, **contents.teaching}
            with reading_arrays():
                lessons = ossl_class("teaching.Lessons")(
                    len(contents.activities), to_java_map(state)
                )
            self._teaching = Teaching(lessons, len(schema.names) - 1)

    def run(
        self, features: Floats, recording: int, adapt: bool, teaching: Teaching | None = None
    ) -> Answers:
        return self._engine.run(features, recording, adapt, teaching or self._teaching)

    def follow(self, origin: int, receive: Callable[[Spans], None]) -> Timeline:
        lessons = self._teaching and self._teaching.lessons
        return Timeline(self._contents, self._engine.evidence(), lessons, origin, receive)

    def arrays(self) -> dict[str, Floats]:
        return self._engine.arrays()

    def contents(self) -> Contents:
        """The model as it now is."""
        now = self._contents.with_learner_state(self.arrays())
        if not self._teaching:
            return now
        smoothing = from_java_map(self._teaching.lessons.exportSmoothing())
        return replace(now, teaching={**now.teaching, **smoothing})
