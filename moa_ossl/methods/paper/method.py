"""The paper's method."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

from moa_ossl.arrays import Floats
from moa_ossl.bridge.committee import RULES, Gate
from moa_ossl.datasets.recording import Dataset, in_natural_order
from moa_ossl.errors import OsslError, require_choice
from moa_ossl.features.basic import PAPER, FeatureSet
from moa_ossl.features.windows import SPLICED, UNSPLICED, Windows, labelled_enough
from moa_ossl.io.instances import Schema
from moa_ossl.methods.engine import Engine
from moa_ossl.methods.interface import Column, Folds, Method
from moa_ossl.methods.paper.engine import PaperEngine
from moa_ossl.methods.paper.folds import PaperFolds
from moa_ossl.methods.paper.members import MEMBER_NAMES, require_safe_to_load
from moa_ossl.methods.prequential import Unlabelled


@dataclass(frozen=True)
class PaperMethod(Method):
    """Sliding windows, 20 features and a self-training ensemble. The defaults are the paper's.

    Args:
        window: Samples in a window, at 50 Hz.
        overlap: The share of a window that the next one repeats.
        members: MOA command-line strings.
        gate: The share of its vote that makes a member sure.
        agreement: Learn a window when the members are `unanimous`, or a `majority` is sure.
        rule: Combine votes by `confidence` or by `democratic` count.
    """

    name: ClassVar[str] = "paper"
    gains_by_adapting: ClassVar[bool] = False
    features: ClassVar[FeatureSet] = PAPER

    members: tuple[str, ...] = tuple(MEMBER_NAMES)
    gate: float = 0.999
    agreement: str = "unanimous"
    rule: str = "confidence"

    def __post_init__(self) -> None:
        require_choice("voting rule", self.rule, RULES)
        if isinstance(self.members, str) or not self.members:
            raise OsslError(f"The members are {self.members!r}. Give a list of MOA classifiers.")
        if len(set(self.members)) < len(self.members):
            raise OsslError(f"A member is named twice in {self.members}. Name each once.")
        object.__setattr__(self, "members", tuple(self.members))
        super().__post_init__()
        _ = self.admission  # checks its own values

    @property
    def admission(self) -> Gate:
        return Gate(self.gate, self.agreement)

    @property
    def column(self) -> Column:
        return Column(self.members, self.admission, self.rule)

    def fit(self, windows: Windows) -> dict[str, Floats]:
        return {"rows": windows.rows()}

    def engine(self, schema: Schema, arrays: Mapping[str, Floats]) -> Engine:
        rows = arrays["rows"], arrays.get("pseudo_labelled")
        return PaperEngine(self.members, self.admission, self.rule, schema, *rows)

    def require_storable(self) -> None:
        require_safe_to_load(self.members)

    def folds(self, train: Windows, test: Unlabelled, seed: int, fast: bool) -> Folds:
        return PaperFolds(train, test, {self.name: self.column}, seed=seed, fast=fast)

    def other_placement_warning(self) -> str:
        return "The paper's method falls to 60% accuracy or less there."


@dataclass(frozen=True)
class Variation(PaperMethod):
    """The method with other features or without splicing, for the tables to try.

    These two choices are no settings of `PaperMethod`, since a model file cannot hold them.
    """

    feature_set: FeatureSet = PAPER
    splice: str = SPLICED

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice("way to splice", self.splice, (SPLICED, *UNSPLICED))

    def windows(
        self, dataset: Dataset, uncut: bool = False, features: FeatureSet | None = None
    ) -> Windows:
        features = features or self.feature_set
        if self.splice == SPLICED:
            return super().windows(dataset, uncut, features)
        if uncut:
            raise OsslError("--splice already says which windows count. Leave out --uncut.")
        kept = labelled_enough(super().windows(dataset, True, features), self.splice)
        if lost := set(dataset.users) - set(kept.users):
            raise OsslError(
                f"{dataset.source}: no window of user {in_natural_order(lost)[0]} is wholly "
                "labelled. Use --splice no-half, or a shorter --window."
            )
        return kept
