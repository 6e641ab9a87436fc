"""Names for the array types that every layer shares."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Bools = NDArray[np.bool_]
Strings = NDArray[np.str_]

NO_ANSWER = -1
"""In place of an activity's index: no prediction, no label, or not learned."""
NO_ANSWER_NAME = "(no answer)"


def picks(probabilities: Floats) -> Ints:
    """The likeliest class of each row, or NO_ANSWER. Ties go to the first."""
    return np.where(probabilities.max(axis=-1) > 0, probabilities.argmax(axis=-1), NO_ANSWER)
