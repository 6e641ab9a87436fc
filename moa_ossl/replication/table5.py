"""Table 5: leave one user out; test each window, then learn it if it gets a pseudo-label."""

from moa_ossl.evaluation.leave_one_out import leave_one_user_out
from moa_ossl.methods.paper.folds import all_columns
from moa_ossl.replication.experiment import Experiment, osl_and_ossl
from moa_ossl.replication.result import Findings

TITLE = "Sliding windows, self-training (mean accuracy over users, %)"
SETTINGS = (
    *("window", "overlap", "features", "splice", "members", "gate", "agreement"),
    *("scoring", "users", "train_users", "tilt", "uncut", "shuffle", "order", "seed"),
)


def run(e: Experiment) -> Findings:
    columns = all_columns(e.method.members, e.method.admission)
    result = leave_one_user_out(e.dataset, e.method, columns, e.protocol, e.execution)
    return Findings(osl_and_ossl(result), run=result)
