"""The paper's ensemble beside other learners, with 0, 1 and 5% of the tested user's labels.

Name the data sets, as in: python experiments/beyond_table5.py hapt.zip harth.zip
The experiment is in moa_ossl/comparison/beyond.py. Pass --help for the options.
"""

import sys

from moa_ossl.cli import main

if __name__ == "__main__":
    main(["beyond", *sys.argv[1:]])
