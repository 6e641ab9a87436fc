"""Table 3 of Cardoso and Mendes-Moreira (2016), section 3.4: sliding windows, supervised.

1. Cut the recordings into windows, once without overlap and once with it.
2. Train each member and both ensembles on the first half of the users.
3. Test them on all the windows of the other users together.

Change a setting below, or pass it as an option: --help lists them. The steps above are the
function `run` in moa_ossl/replication/table3.py.
"""

from moa_ossl.cli import run_table

if __name__ == "__main__":
    run_table(
        3,
        # A window is 4 s at 50 Hz, and shares 70% of its samples with the next (section 3.4).
        window=200,
        overlap=0.7,
        # Unlabelled samples are dropped, and the rest are joined. The paper leaves this open.
        splice="yes",
        # Each statistic is taken of the accelerometer and the gyroscope, which makes 20 features.
        features="mean,std,pearson",
        # The ensembles' members, as MOA's command line names them.
        members=["bayes.NaiveBayes", "trees.HoeffdingTree", "lazy.kNN"],
        # A prediction is right if its activity is present anywhere in the window.
        scoring="present",
    )
