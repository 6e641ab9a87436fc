"""What methods share whose MOA classifier follows a sequence of windows."""

from dataclasses import replace

import numpy as np

from moa_ossl.arrays import Floats, Ints
from moa_ossl.features.windows import Windows
from moa_ossl.io.instances import Schema


def schema_in_context(schema: Schema) -> Schema:
    return Schema.numeric(("person", "recording", *schema.names[:-1]), schema.classes)


def features_in_context(
    features: Floats, person: Ints | int, recording: Ints | Floats | int
) -> Floats:
    """Put in front the two columns that tell the learner where people and recordings change."""
    context = [np.broadcast_to(column, len(features)) for column in (person, recording)]
    return np.column_stack([*context, features])


def in_context(windows: Windows) -> Windows:
    person = np.unique(windows.user, return_inverse=True)[1]
    return replace(
        windows,
        schema=schema_in_context(windows.schema),
        features=features_in_context(windows.features, person, windows.recording),
    )
