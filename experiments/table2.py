"""Table 2 of Cardoso and Mendes-Moreira (2016), section 3.3: perfect segmentation, self-training.

1. Make one instance of each labelled stretch, with the paper's 20 features.
2. Leave one user out, and train the Democratic ensemble on all the others.
3. Test it on the second half of each of that user's activities. That is the row OSL.
4. Let it learn the first half without labels, wherever most of its members agree.
5. Test it on the second half again. That is the row OSSL.

Change a setting below, or pass it as an option: --help lists them. The steps above are the
function `run` in moa_ossl/replication/table2.py.
"""

from moa_ossl.cli import run_table

if __name__ == "__main__":
    run_table(
        2,
        # Each statistic is taken of the accelerometer and the gyroscope, which makes 20 features.
        features="mean,std,pearson",
        # The paper's split factor: this share of each activity comes first.
        split=0.5,
        # The ensemble's members, as MOA's command line names them.
        members=["bayes.NaiveBayes", "trees.HoeffdingTree", "lazy.kNN"],
    )
