"""The ensemble's members, named as on MOA's command line."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.bridge.classifier import Classifier, faster, is_semi_supervised, parse
from moa_ossl.errors import OsslError, warn
from moa_ossl.io.instances import Schema

MEMBER_NAMES = {"bayes.NaiveBayes": "NaiveBayes", "trees.HoeffdingTree": "VFDT", "lazy.kNN": "KNN"}
"""The paper's three learners, and what its tables call them."""

_MAX_MEMBERS = 16
# A MOA option string can name any Java class, or a file to deserialise. These cannot.
_SAFE_MEMBER = re.compile(
    r"bayes\.NaiveBayes"
    r"|(lazy\.kNN|ossl\.FastKNN)( +-[kw] +\d+)*"
    r"|trees\.HoeffdingTree( +(-[gctq] +[\d.eE-]+|-l +(MC|NB|NBAdaptive)|-[bzrp]))*"
)


def new_member(spec: str, schema: Schema, seed: int, fast: bool) -> Classifier:
    # Our seeds start from 0 and MOA's from 1.
    return Classifier.create(faster(spec) if fast else spec, schema, seed + 1)


def warn_of_own_steps(members: Iterable[str]) -> None:
    for member in dict.fromkeys(members):
        if member not in MEMBER_NAMES and is_semi_supervised(parse(member)):
            warn(
                f"{member!r} has its own step for unlabelled windows, but as a member it gets the "
                "paper's gate instead. To run its own, pass it to `compare`."
            )


def remembered(member: Classifier, rows: Floats) -> Floats:
    """The labelled rows that a member's votes will depend on: our kNN keeps only the latest."""
    if member.spec.startswith("ossl.FastKNN"):
        return rows[~np.isnan(rows[:, -1])][-member.java.limitOption.getValue() :]
    return rows


def split_members(text: str) -> tuple[str, ...]:
    """Split a list of learners at the commas that are outside brackets, as the Java option does.

    >>> split_members("bayes.NaiveBayes, ossl.DemocraticEnsemble -l (lazy.kNN,lazy.kNN -k 1)")
    ('bayes.NaiveBayes', 'ossl.DemocraticEnsemble -l (lazy.kNN,lazy.kNN -k 1)')
    """
    members: list[str] = []
    for part in text.split(","):
        if members and members[-1].count("(") > members[-1].count(")"):
            members[-1] += f",{part}"
        else:
            members.append(part)
    return tuple(member.strip() for member in members if member.strip())


def require_safe_to_load(members: Sequence[str]) -> None:
    for member in members:
        if not _SAFE_MEMBER.fullmatch(member) or len(members) > _MAX_MEMBERS:
            raise OsslError(
                f"A model file cannot hold the member {member!r}, since loading it must run no "
                f"other code. Use up to {_MAX_MEMBERS} of bayes.NaiveBayes, trees.HoeffdingTree "
                "and lazy.kNN, with numeric options."
            )
