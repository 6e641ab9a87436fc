"""Running any of the paper's tables."""

from dataclasses import asdict, replace

from moa_ossl.datasets.recording import Dataset
from moa_ossl.errors import OsslError
from moa_ossl.evaluation.execution import Execution
from moa_ossl.evaluation.protocol import Protocol
from moa_ossl.evaluation.provenance import provenance
from moa_ossl.layers import OnFirstUse
from moa_ossl.methods.paper.method import PaperMethod
from moa_ossl.replication.experiment import Experiment
from moa_ossl.replication.published import HAPT_USERS, PUBLISHED
from moa_ossl.replication.result import Table

TABLES = OnFirstUse({number: f"replication.table{number}" for number in range(1, 7)})


def table(
    number: int,
    data: Dataset,
    method: PaperMethod | None = None,
    protocol: Protocol | None = None,
    execution: Execution | None = None,
    recording: Dataset | None = None,
) -> Table:
    """Run one of the paper's six experiments.

    Args:
        number: 1 to 6.
        data: From `load`.
        method: Other windows, members or gate than the paper's.
        protocol: Other conditions than the paper's.
        execution: Threads, the fast kNN, a cluster or a progress bar.
        recording: For Table 6, your own labelled recordings, from `load`.
    """
    if number not in TABLES:
        raise OsslError(f"The paper has no Table {number}. Choose 1 to {len(TABLES)}.")
    module = TABLES[number]
    method, protocol = method or PaperMethod(), protocol or Protocol()
    settings = asdict(method) | asdict(protocol)
    defaults = asdict(PaperMethod()) | asdict(Protocol())
    changed = [name for name, value in settings.items() if value != defaults[name]]
    unused = [name for name in changed if name not in module.SETTINGS]
    if recording and number != 6:
        unused.append("recording")
    if unused:
        raise OsslError(
            f"Table {number} has no use for the setting {unused[0]!r}. Leave it out. "
            f"It takes: {', '.join(module.SETTINGS)}."
        )
    execution = execution or Execution()
    findings = module.run(Experiment(data, method, protocol, execution, recording))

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
