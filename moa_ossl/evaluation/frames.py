"""A data set's windows as a frame, for learners from other libraries."""

from typing import TYPE_CHECKING

import numpy as np

from moa_ossl.datasets.loading import as_dataset
from moa_ossl.datasets.recording import Dataset
from moa_ossl.files import PathLike
from moa_ossl.methods.interface import Method
from moa_ossl.methods.paper.method import PaperMethod

if TYPE_CHECKING:
    import pandas as pd


def window_frame(data: Dataset | PathLike, method: Method | None = None) -> "pd.DataFrame":
    """The windows that `evaluate` scores, in training order.

    The columns are the features, then `user`, `activity` (the majority label) and `present`: every
    activity in the window, any of which the paper scores as right.

    Args:
        data: From `load`, or a path to load.
        method: Whose windows and features; by default the paper's, as in Table 5.
    """
    import pandas as pd

    method = method or PaperMethod()
    windows = method.windows(method.select_channels(as_dataset(data)).as_streams())
    names = np.array(windows.schema.classes)
    return pd.DataFrame(windows.features, columns=windows.schema.names[:-1]).assign(
        user=windows.user,
        activity=names[windows.label],
        present=pd.Series([frozenset(names[counts > 0].tolist()) for counts in windows.counts]),
    )
