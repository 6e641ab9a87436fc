"""Table 4 of Cardoso and Mendes-Moreira (2016), section 3.5: dynamic segmentation.

1. Cut the recordings where the acceleration changes, after Kozina and others (2011).
2. Choose that method's constants N and C, using only the first half of the users.
3. Train the Confidence ensemble on those users, and test it on the others.
4. Do all this with the paper's features, and with those of Kozina and others.

Change a setting below, or pass it as an option: --help lists them. The steps above are the
function `run` in moa_ossl/replication/table4.py.
"""

from moa_ossl.cli import run_table

if __name__ == "__main__":
    run_table(
        4,
        # Each statistic is taken of the accelerometer and the gyroscope, which makes 20 features.
        features="mean,std,pearson",
        # The ensemble's members, as MOA's command line names them.
        members=["bayes.NaiveBayes", "trees.HoeffdingTree", "lazy.kNN"],
        # A prediction is right if its activity is present anywhere in the window.
        scoring="present",
    )
