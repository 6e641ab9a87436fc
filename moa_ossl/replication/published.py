"""The figures in Cardoso and Mendes-Moreira (2016). They are only ever shown beside ours."""

from moa_ossl.replication.result import Cells

_FIVE = ("NaiveBayes", "VFDT", "KNN", "Democratic", "Confidence")


def _five(*values: float) -> dict[str, float]:
    return dict(zip(_FIVE, values, strict=True))


PUBLISHED: dict[int, Cells] = {
    1: {"Accuracy": {"NaiveBayes": 87.5, "VFDT": 87.5, "KNN": 100.0}},
    2: {"OSL": {"Democratic": 89.15}, "OSSL": {"Democratic": 89.49}},
    3: {
        "Non-Overlapping": _five(81.22, 81.22, 82.64, 81.22, 82.05),
        "Overlapping": _five(82.11, 83.33, 82.51, 84.33, 85.41),
    },
    4: {"Confidence": {"Our features": 67.2, "Article features": 75.1}},
    5: {
        "OSL": _five(82.58, 83.56, 76.29, 82.89, 84.55),
        "OSSL": _five(82.76, 83.47, 72.72, 83.03, 84.63),
    },
    6: {
        "OSL": {"NaiveBayes": 60.17, "Confidence": 62.18},
        "OSSL": {"NaiveBayes": 60.25, "Confidence": 62.22},
    },
}
HAPT_USERS = 30
