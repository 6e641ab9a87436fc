"""Table 6 of Cardoso and Mendes-Moreira (2016), section 3.7: adapting to other conditions.

1. Train the first member, and the Confidence ensemble, on the data set's windows.
2. Test them on someone who was recorded under other conditions: frozen for the row OSL, and
   self-training for the row OSSL. The gates are 99.99% for the member and 100% for the ensemble.

The author's own recording is not available. Unless --recording names yours, each user is left out
in turn, and their phone is turned by 30 degrees or by --tilt.

Change a setting below, or pass it as an option: --help lists them. The steps above are the
function `run` in moa_ossl/replication/table6.py.
"""

from moa_ossl.cli import run_table

if __name__ == "__main__":
    run_table(
        6,
        # A window is 4 s at 50 Hz, and shares 70% of its samples with the next (section 3.4).
        window=200,
        overlap=0.7,
        # Unlabelled samples are dropped, and the rest are joined. The paper leaves this open.
        splice="yes",
        # Each statistic is taken of the accelerometer and the gyroscope, which makes 20 features.
        features="mean,std,pearson",
        # The ensemble's members, as MOA's command line names them.
        members=["bayes.NaiveBayes", "trees.HoeffdingTree", "lazy.kNN"],
        # A prediction is right if its activity is present anywhere in the window.
        scoring="present",
    )
