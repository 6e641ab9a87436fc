"""What a comparison found at one label share. Its text, plots and page are made from this."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from moa_ossl.comparison.learners.baseline import LAST_LABEL


@dataclass(frozen=True, eq=False, repr=False)
class Summary:
    learners: Mapping[str, Mapping[str, Any]]
    pairs: Sequence[Mapping[str, Any]]
    failures: Mapping[str, str]
    """Why each learner that has no result failed."""
    provenance: Mapping[str, Any]
    baseline: Mapping[str, Any] | None = None
    """The figures of `last-label`, if there was a budget."""
    seconds: Mapping[str, float] = field(default_factory=dict)
    """Each learner's processor time. It is in the JSON, but not in `to_dict`."""

    @property
    def share(self) -> float:
        return float(self.provenance["settings"]["label_share"])

    @property
    def unanswered(self) -> Mapping[str, Mapping[str, Any]]:
        """The learners that gave no answer for some instance."""
        return {
            name: about
            for name, about in self.learners.items()
            if any(about[stage]["no_answer"] for stage in ("frozen", "labels_only", "adapted"))
        }

    @property
    def with_baseline(self) -> Mapping[str, Mapping[str, Any]]:
        return {**self.learners, **({LAST_LABEL: self.baseline} if self.baseline else {})}
