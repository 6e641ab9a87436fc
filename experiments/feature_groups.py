"""What each of the paper's three groups of features contributes to Table 5.

It runs the table with each group alone, and with each group left out. Name the data if it is not
the default, as in: python experiments/feature_groups.py hapt.zip
"""

import sys
from itertools import combinations

import moa_ossl
from moa_ossl.cli import run_script
from moa_ossl.evaluation.provenance import summary
from moa_ossl.grids import Document
from moa_ossl.replication.result import grid

GROUPS = ("mean", "std", "pearson")


def experiment() -> Document:
    data, fast = moa_ossl.load(sys.argv[1:] or None), moa_ossl.Execution(fast=True)
    frozen = {}
    for count in (3, 2, 1):
        for groups in combinations(GROUPS, count):
            table = moa_ossl.table(5, data, execution=fast, features=groups)
            frozen[", ".join(groups)] = table.cells["OSL"]
    title = "Table 5's frozen accuracy with some of the features (mean over users, %)"
    return [grid(title, frozen), summary(table.provenance)]


if __name__ == "__main__":
    run_script(experiment, __doc__)
