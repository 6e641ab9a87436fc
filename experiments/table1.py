"""Table 1 of Cardoso and Mendes-Moreira (2016), section 3.2: perfect segmentation, supervised.

1. Make one instance of each labelled stretch, with the paper's 20 features.
2. Train each learner on the first half of each activity's instances.
3. Test it on the other half.

Change a setting below, or pass it as an option: --help lists them. The steps above are the
function `run` in moa_ossl/replication/table1.py.
"""

from moa_ossl.cli import run_table

if __name__ == "__main__":
    run_table(
        1,
        # Each statistic is taken of the accelerometer and the gyroscope, which makes 20 features.
        features="mean,std,pearson",
        # The paper's split factor: this share of each activity comes first.
        split=0.5,
        # The learners, as MOA's command line names them.
        members=["bayes.NaiveBayes", "trees.HoeffdingTree", "lazy.kNN"],
    )
