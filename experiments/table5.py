"""Table 5 of Cardoso and Mendes-Moreira (2016), section 3.6: self-training on sliding windows.

1. Cut the recordings into windows, and give each the paper's 20 features.
2. Leave one user out. Train each member, and the two ensembles of them, on all the other users.
3. Predict that user's windows with the frozen learners. That is the row OSL.
4. Predict the windows again in order. After each prediction, learn the window under its predicted
   activity if it passes the gate. That is the row OSSL.
5. Do this for every user, and take the mean of their accuracies.

Change a setting below, or pass it as an option: --help lists them. The steps above are the
function `run` in moa_ossl/replication/table5.py.
"""

from moa_ossl.cli import run_table

if __name__ == "__main__":
    run_table(
        5,
        # A window is 4 s at 50 Hz, and shares 70% of its samples with the next (section 3.4).
        window=200,
        overlap=0.7,
        # Unlabelled samples are dropped, and the rest are joined. The paper leaves this open.
        splice="yes",
        # Each statistic is taken of the accelerometer and the gyroscope, which makes 20 features.
        features="mean,std,pearson",
        # The ensembles' members, as MOA's command line names them.
        members=["bayes.NaiveBayes", "trees.HoeffdingTree", "lazy.kNN"],
        # The gate passes a window if every member gives one activity 99.9% of its vote.
        gate=0.999,
        agreement="unanimous",
        # Each user is left out in turn, and all the others train. Either may be a list, as "1-20".
        users=None,
        train_users=None,
        # A prediction is right if its activity is present anywhere in the window.
        scoring="present",
    )
