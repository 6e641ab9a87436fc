"""Scoring a saved model on labelled data, with no training."""

from dataclasses import asdict, dataclass, replace

from moa_ossl.datasets.pooling import prefixes
from moa_ossl.datasets.recording import Dataset
from moa_ossl.errors import OsslError
from moa_ossl.evaluation.execution import Execution
from moa_ossl.evaluation.matching import match_by_name
from moa_ossl.evaluation.protocol import Protocol
from moa_ossl.evaluation.provenance import describe_method, provenance
from moa_ossl.evaluation.result import Evaluation
from moa_ossl.evaluation.run import Run
from moa_ossl.methods.prequential import Trace, Unlabelled
from moa_ossl.recognition.model import Model
from moa_ossl.recognition.seconds import by_second
from moa_ossl.recognition.teaching import was_taught_from


def evaluate_model(
    data: Dataset, model: Model, protocol: Protocol, execution: Execution
) -> Evaluation:
    if protocol.train_users or protocol.order:
        raise OsslError("A saved model is not trained again. Leave out --train-users and --order.")
    method, contents = model.method, model.contents
    data = method.select_channels(data.only(protocol.users).with_channels(contents.channels))
    contents.require_channels(data.channels, data.source)
    streams = protocol.tested(data)
    test = method.windows(streams, protocol.uncut, contents.features)
    work = _EachUserAfresh(model, Unlabelled.of(test, contents.recording + 1))
    run = Run.gather(test, dict(execution.map(work, test.users, "Users")), protocol.scoring)
    run, missing = match_by_name(run, contents, model.activities)
    record = provenance(data, describe_method(method, data) | asdict(protocol))
    record["model"], record["base"] = dict(model.provenance), dict(model.base)
    record["settings"]["model"] = model.source
    seconds = by_second(model, streams, replace(execution, scheduler=None))
    timed, _ = match_by_name(seconds.as_run(data.activities), contents, model.activities)
    return Evaluation(method.name, run, record, missing, _seen_before(model, data), timed)


@dataclass(frozen=True)
class _EachUserAfresh:
    """No user profits from what the model learned of another."""

    model: Model
    test: Unlabelled

    def __call__(self, user: str) -> dict[str, Trace]:
        return {self.model.method.name: self.test.trace(user, self.model.engine)}


def _seen_before(model: Model, data: Dataset) -> tuple[str, ...]:
    """The tested users whom the model was trained on, or whose tested samples it was taught.

    Older files name the data but not its users, so all of those may have been.
    """
    origin, history = model.provenance.get("data"), model.provenance.get("taught")
    found = {r.user for r in data.recordings if was_taught_from(model.contents, r)}
    sets = [origin, *origin.get("parts", ())] if isinstance(origin, dict) else []
    if isinstance(history, list) and not all(lesson.seconds for lesson in model.lessons):
        sets += history  # Lessons from a file of format 2 have no samples to look for.
    known = {part.get("sha256"): part.get("user_names") for part in sets if isinstance(part, dict)}
    for part, prefix in [(data, ""), *zip(data.parts, prefixes(data.parts), strict=True)]:
        if part.sha256 and part.sha256 in known:
            found |= {prefix + user for user in known[part.sha256] or part.users}
    return tuple(user for user in data.users if user in found)
