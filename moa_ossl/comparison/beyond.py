"""Beyond Table 5: other learners, longer recordings, and a few labels."""

from collections.abc import Sequence

from moa_ossl.bridge.classifier import faster
from moa_ossl.comparison.budget import Budget
from moa_ossl.comparison.compare import compare_budgets
from moa_ossl.comparison.result import Comparison
from moa_ossl.comparison.sentences import NO_ANSWER_RULE, unanswered
from moa_ossl.datasets.recording import Dataset
from moa_ossl.evaluation.execution import Execution
from moa_ossl.evaluation.protocol import Protocol
from moa_ossl.evaluation.provenance import SIMULATED, summary
from moa_ossl.grids import Document, Grid
from moa_ossl.methods.paper.members import MEMBER_NAMES

_FAST_MEMBERS = ",".join(map(faster, MEMBER_NAMES))
"""They give the votes of the paper's three."""
LEARNERS = {
    "paper": "paper",
    "NaiveBayes": "bayes.NaiveBayes",
    "SelfTraining": "semisupervised.SelfTrainingClassifier -l bayes.NaiveBayes",
    "Incremental": "semisupervised.SelfTrainingIncrementalClassifier -l bayes.NaiveBayes",
    "ClusterAndLabel": "semisupervised.ClusterAndLabelClassifier",
    "personal": "personal",
    "Adapter": "ossl.ResidualAdapter -l bayes.NaiveBayes",
    "Adapter over paper": f"ossl.ResidualAdapter -l (ossl.ConfidenceEnsemble -l ({_FAST_MEMBERS}))",
    "AdaptiveEnsemble": "ossl.AdaptiveEnsemble",
}
BUDGETS = (Budget(0), Budget(0.01), Budget(0.05))


def run(data: Dataset, protocol: Protocol, execution: Execution) -> list[Comparison]:
    return compare_budgets(data, LEARNERS, BUDGETS, protocol, execution)


def document(comparisons: Sequence[Comparison]) -> Document:
    """One grid of gains, with a pair of columns for each budget that has labels."""
    record, header = comparisons[0].provenance, ["learner", "frozen", "no\nlabels"]
    rows = {
        name: [name, f"{about['frozen']['accuracy']:.2f}"]
        for name, about in comparisons[0].with_baseline.items()
    }
    for comparison in comparisons:
        share = comparison.share
        if share:
            header += [f"{share:.0%}", f"{share:.0%}\nlabels\nonly"]
        for name, about in comparison.with_baseline.items():
            alone = about["labels_only"]["accuracy"] - about["frozen"]["accuracy"]
            mark = "*" if about["corrected_p"] < 0.05 else " "
            rows[name].append(f"{about['gain']:+.2f}{mark}")
            if share:
                rows[name].append(f"{alone:+z.2f}")
    title = f"{record['data']['name']}: mean accuracy over users (%), and the gains over it"
    legend = (
        "Labels only is the gain from the same labels with no self-training, and is not tested. "
        "In the other columns, a star marks a corrected p under 0.05."
    )
    banner = [SIMULATED] if record["data"]["simulated"] else []
    silent = [sentence for one in comparisons for sentence in unanswered(one)]
    notes = [" ".join([*silent, NO_ANSWER_RULE])] if silent else []
    return [*banner, Grid(title, header, list(rows.values())), legend, *notes, summary(record)]
