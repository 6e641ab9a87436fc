"""Running any of the paper's tables."""

from collections.abc import Sequence
from dataclasses import asdict, replace

from moa_ossl.datasets.loading import as_dataset
from moa_ossl.datasets.recording import Dataset
from moa_ossl.errors import OsslError
from moa_ossl.evaluation.execution import Execution
from moa_ossl.evaluation.protocol import Protocol
from moa_ossl.evaluation.provenance import provenance
from moa_ossl.features.statistics import PAPER_FEATURES, WindowFunction, of_function, of_statistics
from moa_ossl.features.windows import SPLICED
from moa_ossl.files import PathLike
from moa_ossl.layers import OnFirstUse
from moa_ossl.methods.paper.method import PaperMethod, Variation
from moa_ossl.replication.experiment import HALF, Experiment
from moa_ossl.replication.published import HAPT_USERS, PUBLISHED
from moa_ossl.replication.result import Table

TABLES = OnFirstUse({number: f"replication.table{number}" for number in range(1, 7)})


def table(
    number: int,
    data: Dataset | PathLike,
    method: PaperMethod | None = None,
    protocol: Protocol | None = None,
    execution: Execution | None = None,
    recording: Dataset | PathLike | None = None,
    *,
    features: str | Sequence[str] | WindowFunction = PAPER_FEATURES,
    splice: str = SPLICED,
    split: float = HALF,
) -> Table:
    """Run one of the paper's six experiments.

    Args:
        number: 1 to 6.
        data: From `load`, or a path to load.
        method: Other windows, members or gate than the paper's.
        protocol: Other conditions than the paper's.
        execution: Threads, the fast kNN, a cluster or a progress bar.
        recording: For Table 6, your own labelled recordings, from `load` or as a path.
        features: Some of `mean`, `std`, `pearson`, `median`, `min`, `max`, `range`, `iqr`, `rms`,
            `skewness` and `kurtosis`. Or a function that takes one window, with a row for each
            sample and a column for each channel, and returns its features.
        splice: With `yes`, unlabelled samples are dropped and the rest are joined. The others cut
            whole recordings, and keep the windows that have any label (`no-any`), that are at
            least half labelled (`no-half`), or that are wholly labelled (`no-whole`).
        split: For Tables 1 and 2, the share of each activity that is learned and not tested.
    """
    if number not in TABLES:
        raise OsslError(f"The paper has no Table {number}. Choose 1 to {len(TABLES)}.")
    module, data = TABLES[number], as_dataset(data)
    method, protocol = method or PaperMethod(), protocol or Protocol()
    if callable(features):
        example = data.recordings[0].samples[: method.window, : data.channels]
        feature_set = of_function(features, example)
    else:
        feature_set = of_statistics(features)
    settings = asdict(method) | asdict(protocol)
    settings |= {"features": feature_set.name, "splice": splice, "split": split}
    defaults = asdict(PaperMethod()) | asdict(Protocol())
    defaults |= {"features": PAPER_FEATURES, "splice": SPLICED, "split": HALF}
    changed = [name for name, value in settings.items() if value != defaults[name]]
    unused = [name for name in changed if name not in module.SETTINGS]
    if recording and number != 6:
        unused.append("recording")
    if unused:
        raise OsslError(
            f"Table {number} has no use for the setting {unused[0]!r}. Leave it out. "
            f"It takes: {', '.join(module.SETTINGS)}."
        )
    if protocol.shuffle and splice != SPLICED:
        raise OsslError(
            "--shuffle works only on spliced recordings. Leave out --shuffle or --splice."
        )
    if "features" in changed or "splice" in changed:
        method = Variation(**asdict(method), feature_set=feature_set, splice=splice)
    execution, own = execution or Execution(), as_dataset(recording) if recording else None
    findings = module.run(Experiment(data, method, protocol, execution, own, feature_set, split))

    notes = list(findings.notes)
    if changed:
        notes.append(f"Changed from the defaults: {', '.join(changed)}.")
    if data.used_by_the_paper and len(data.users) != HAPT_USERS:
        notes.append(f"This data has {len(data.users)} users; the paper's has {HAPT_USERS}.")
    used = {name: settings[name] for name in module.SETTINGS} | {"fast": execution.fast}
    return Table(
        number,
        module.TITLE,
        replace(findings, notes=tuple(notes)),
        PUBLISHED[number] if data.used_by_the_paper else {},
        provenance(data, used),
    )
