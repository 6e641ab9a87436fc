"""How many of HAPT's recordings get the warning that they are unlike the training data.

Each is judged by a model of the other users, as recorded and with the phone turned.
"""

import argparse

from measure import parse_arguments, print_table

import moa_ossl
from moa_ossl.features.orientation import tilt
from moa_ossl.features.windows import Sliding, cut
from moa_ossl.recognition.novelty import PLACEMENT, UNUSUAL_SHARE, Novelty


def main() -> None:
    hapt = moa_ossl.load(parse_arguments(argparse.ArgumentParser(description=__doc__)).data)
    train = cut(hapt, Sliding(), PLACEMENT)
    judges = {user: Novelty.fit(train[train.user != user]) for user in hapt.users}
    rows: list[tuple[object, ...]] = []
    for degrees in (0, 30, 90):
        test = cut(tilt(hapt, degrees, seed=0), Sliding(), PLACEMENT, splice=False)
        shares = [
            judges[recording.user].unusual(test.features[test.recording == index]).mean()
            for index, recording in enumerate(hapt.recordings)
        ]
        rows.append((degrees, sum(share > UNUSUAL_SHARE for share in shares), len(shares)))
    print_table("Turned by, Warned of, Recordings", rows)


if __name__ == "__main__":
    main()
