"""Calling Java with whole arrays, in calls short enough for Ctrl-C to get through."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.bridge.jvm import java_class, ossl_class, start_jvm
from moa_ossl.errors import MissingClassError, OsslError, SetupError, warn
from moa_ossl.io.instances import Schema

_SHORT_CALL = 0.02  # seconds
_MOST_ROWS = 4096


def batch(schema: Schema) -> Any:
    """A new Java object that turns this schema's rows into MOA instances.

    Never share one between learners. Its instances all point to one header, and some of MOA's
    learners, such as CSMOTE, store their training rows in that header.
    """
    import jpype

    java = ossl_class("Batch")
    return java(schema.names, jpype.JArray(jpype.JString, 2)(schema.values))


def to_java(values: Floats) -> Any:
    import jpype

    return jpype.JArray(jpype.JDouble)(np.ascontiguousarray(values, dtype=np.float64).ravel())


def to_java_map(arrays: Mapping[str, Floats]) -> Any:
    tables = java_class("java.util.HashMap")()
    for name, values in arrays.items():
        tables.put(name, to_java(values))
    return tables


def from_java_map(tables: Any) -> dict[str, Floats]:
    return {str(name): np.array(values) for name, values in tables.items()}


def to_java_text(text: str) -> Any:
    """JPype alone would refuse the lone surrogates that stand for a file name's odd bytes."""
    import jpype

    units = np.frombuffer(text.encode("utf-16-le", "surrogatepass"), "<u2")
    return java_class("java.lang.String")(jpype.JArray(jpype.JChar)(units.astype(np.uint16)))


def from_java_text(text: Any) -> str:
    units = np.array(text.chars().toArray(), dtype="<u2")
    return units.tobytes().decode("utf-16-le", "surrogatepass")


def over_rows(
    call: Callable[[Any], Any], rows: Floats, schema: Schema, weights: Floats | None = None
) -> Floats:
    """Pass a schema's rows to Java, and join the answers. Any weights go in a last column."""
    if rows.shape[1:] != (len(schema.names),):  # Java gets them flat, so cannot always tell
        raise OsslError(
            f"The rows have {rows.shape[-1] - 1} attributes, but the learner was made for "
            f"{len(schema.names) - 1}. Pass the same attributes."
        )
    return in_short_calls(call, rows if weights is None else np.column_stack([rows, weights]))


def in_short_calls(call: Callable[[Any], Any], rows: Floats) -> Floats:
    """Pass rows to Java in slices that grow while the calls stay short, and join the answers."""
    votes = ossl_class("Votes")
    overflows = votes.overflows()
    answers, first, size = [np.empty(0)], 0, 64
    while first < len(rows):
        began = time.perf_counter()
        answer = call(to_java(rows[first : first + size]))
        if answer is not None:
            answers.append(np.array(answer))
        first += size
        if time.perf_counter() - began < _SHORT_CALL:
            size = min(4 * size, _MOST_ROWS)
    if votes.overflows() > overflows:
        warn(
            "A learner's votes overflowed for several classes at once, so it gave no answer there. "
            "MOA itself would take the first of those classes. NaiveBayes overflows with many "
            "small features, so standardise them, or use fewer."
        )
    return np.concatenate(answers)


def unlabelled(features: Floats) -> Floats:
    """Add a class column in which every value is missing."""
    return np.column_stack([features, np.full(len(features), np.nan)])


def unmasked(values: Any) -> Any:
    """With NaN for a masked array's hidden values, which `np.asarray` would bring back."""
    return values.astype(float).filled(np.nan) if np.ma.is_masked(values) else values


@contextmanager
def translate_java_errors(context: str, remedy: str) -> Iterator[None]:
    """Turn a Java exception into one message."""
    import jpype

    start_jvm()  # refuses a process whose Java is gone
    try:
        yield
    except jpype.JException as error:
        cause = error
        while cause.getCause() is not None:
            cause = cause.getCause()
        reason = str(cause.getMessage() or cause.getClass().getSimpleName()).split("\n")[0]
        if isinstance(cause, jpype.JClass("java.lang.OutOfMemoryError")):
            raise SetupError(
                f"{context}: Java ran out of memory. Give it more with -Xmx, as in "
                "MOA_OSSL_JVM_ARGS=-Xmx4g, and start again."
            ) from None
        if isinstance(error, jpype.JClass("java.lang.NoClassDefFoundError")):
            raise MissingClassError(
                f"{context}: the class {reason} is missing. Add its jar to CLASSPATH, or use a MOA "
                "jar that holds MOA's dependencies, as the default one does."
            ) from None
        raise OsslError(f"{context}: {reason.rstrip('.')}. {remedy}".rstrip()) from None
