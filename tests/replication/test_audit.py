import json
import re
import shutil
from html.parser import HTMLParser

import numpy as np
from helpers import succeed

from moa_ossl.evaluation.statistics import assess_gains
from moa_ossl.replication.audit.claims import say

NAME = "=<script>&50%$x$"


def test_the_report_is_whole_offline_and_keeps_names_as_text(small_folder, tmp_path):
    data = shutil.copytree(small_folder, tmp_path / "a<b>&c")
    names = "".join(f"{number} {NAME}{number}\n" for number in range(1, 13))
    (data / "activity_labels.txt").write_text(names)
    result = succeed(
        "audit", "--data", data, "--json", "audit.json", "--figures", "f", cwd=tmp_path
    )
    assert "Audit" in result.stderr
    page = (tmp_path / "audit.html").read_text()

    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(page)
    links = [value for _, a in tags for key, value in a.items() if key in ("src", "href")]
    assert all(link.startswith(("data:", "#")) for link in links)
    assert [tag for tag, _ in tags].count("img") == len(list((tmp_path / "f").iterdir())) == 5
    assert "script" not in [tag for tag, _ in tags]
    assert "a&lt;b&gt;&amp;c" in page

    found = json.loads((tmp_path / "audit.json").read_text())
    cells = [cell for table in found["cells"].values() for cell in table]
    assert len(cells) == len(re.findall('class="verdict', page)) == 31
    assert {cell["verdict"] for cell in found["cells"]["6"]} == {"not reproduced"}
    knn = found["diagnoses"]["KNN"]
    assert knn["echoes"] + knn["captured"] <= knn["spoiled"]
    assert [claim["question"] in page for claim in found["claims"]] == [True] * 5
    assert "4 users are too few" in found["claims"][0]["answer"]
    assert len(found["gain_by_splicing"]) == 4


def test_an_answer_names_gains_losses_and_unclear_differences_apart():
    rising = np.arange(1.0, 11)
    tests = assess_gains({"A": rising, "B": -rising, "C": rising - 5.5})
    assert say(tests, 10) == (
        "In part. There is a significant gain for A (+5.50, p = 0.0059). There is a significant "
        "loss for B (-5.50, p = 0.0059). The difference is not significant for C (+0.00, p = 1)."
    )
    assert say({"A": tests["A"]}, 10).startswith("Yes.")
    assert say({"B": tests["B"]}, 10).startswith("We found no significant gain.")
