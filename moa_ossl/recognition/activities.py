"""The everyday activities, and which of the data sets' others may train them."""

from moa_ossl.bridge.names import meaning as meaning
from moa_ossl.datasets.recording import plain_name

WALKING, UPSTAIRS, DOWNSTAIRS = "WALKING", "WALKING_UPSTAIRS", "WALKING_DOWNSTAIRS"
RUNNING, CYCLING, STANDING, SITTING = "RUNNING", "CYCLING", "STANDING", "SITTING_OR_LYING"
NOT_CARRIED, UNKNOWN = "NOT_CARRIED", "UNKNOWN"
GAITS = (WALKING, UPSTAIRS, DOWNSTAIRS, RUNNING)
ACTIVITIES = (*GAITS, CYCLING, STANDING, SITTING, NOT_CARRIED, UNKNOWN)
"""In the order that `ossl.EverydayClassifier` expects."""

# Things that people do besides, which teach the network without being any one activity.
_AT_REST = "typing writing drinking eating_soup eating_chips eating_pasta eating_sandwich"
_BUSY_STANDING = "brushing_teeth clapping"
_STAND_INS = {
    plain_name(name): (activity,)
    for activity, names in {
        WALKING: "turning",
        SITTING: _AT_REST,
        STANDING: _BUSY_STANDING,
        UNKNOWN: "jumping rowing",
    }.items()
    for name in names.split()
}


def meaning_in_training(name: str) -> tuple[str, ...]:
    return meaning(name) or _STAND_INS.get(plain_name(name), ())
