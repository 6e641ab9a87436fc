"""Evaluating a method or a saved model, frozen and adapting."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from moa_ossl.datasets.pooling import prefixes
from moa_ossl.datasets.recording import Dataset
from moa_ossl.errors import OsslError
from moa_ossl.evaluation.comparing import LEARNER, name_of, run_comparison
from moa_ossl.evaluation.design import Design
from moa_ossl.evaluation.execution import Execution
from moa_ossl.evaluation.leave_one_out import prepare, run_folds
from moa_ossl.evaluation.matching import match_by_name
from moa_ossl.evaluation.protocol import Protocol
from moa_ossl.evaluation.result import Evaluation
from moa_ossl.evaluation.run import Run
from moa_ossl.evaluation.seconds import by_second
from moa_ossl.methods.engine import Trace, Unlabelled
from moa_ossl.methods.interface import Method
from moa_ossl.methods.paper.method import PaperMethod
from moa_ossl.models.model import Model
from moa_ossl.models.provenance import describe_method, provenance
from moa_ossl.models.teaching import was_taught_from


def evaluate(
    data: Dataset,
    method: Method | Model | Any = None,
    protocol: Protocol | None = None,
    execution: Execution | None = None,
) -> Evaluation:
    """Test on each user in turn, frozen and while adapting.

    Args:
        data: From `load`.
        method: A method, by default `PaperMethod`, which is trained on the other users. Or a
            `Model`, which is scored as it is, with its activities matched to the data's by name.
            Or any other learner that `compare` takes.
        protocol: Other conditions than the paper's.
        execution: Threads, the fast kNN, a cluster or a progress bar.

    >>> from moa_ossl import simulate
    >>> result = evaluate(simulate(users=3, seconds=8), protocol=Protocol(users="1-2"))
    >>> list(result.to_dict()["users"]), result.to_dict()["adapted"]["accuracy"] > 50
    (['1', '2'], True)
    """
    protocol, execution = protocol or Protocol(), execution or Execution()
    if isinstance(method, Model):
        return _evaluate_model(data, method, protocol, execution)
    if method is not None and not isinstance(method, Method):
        return _evaluate_learner(data, method, protocol, execution)
    method = (method or PaperMethod()).resolve_defaults(data)
    data = method.select_channels(data)
    run, missing = _leave_out(data, method, protocol, execution)
    settings = describe_method(method, data) | asdict(protocol) | {"fast": execution.fast}
    return Evaluation(method.name, run, provenance(data, settings), missing)


def run_method(dataset: Dataset, method: Method, protocol: Protocol, execution: Execution) -> Run:
    """Leave each user out. The run's one learner bears the method's name."""
    return _leave_out(dataset, method, protocol, execution)[0]


def _leave_out(
    dataset: Dataset, method: Method, protocol: Protocol, execution: Execution
) -> tuple[Run, tuple[str, ...]]:
    train, test = prepare(dataset, method, protocol)
    folds = method.folds(train, Unlabelled.of(test), protocol.seed, execution.fast)
    run = run_folds(folds, train, test, protocol, execution)
    return match_by_name(run, method, train.schema.classes)


def _evaluate_learner(
    data: Dataset, learner: Any, protocol: Protocol, execution: Execution
) -> Evaluation:
    name = name_of(learner)
    results, failures = run_comparison(Design(data, protocol), {name: learner}, execution)
    if failures:
        raise OsslError(f"{name} failed. {failures[name]}")
    ((result,),) = results[name]
    settings = {"method": name, "adapts_by": result.adapts, **asdict(protocol)}
    run = replace(result.run, traces={name: result.run.traces[LEARNER]})
    return Evaluation(name, run, provenance(data, settings), result.missing_activities)


def _evaluate_model(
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
