"""A comparison of learners, in each form that it is written."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from moa_ossl.files import to_json
from moa_ossl.grids import Document, Grid, to_terminal
from moa_ossl.models.provenance import SIMULATED, summary
from moa_ossl.report import formats


@dataclass(frozen=True, eq=False)
class Comparison:
    """The result of `moa_ossl.compare`. Print it, or use a `to_...` method."""

    learners: Mapping[str, Mapping[str, Any]]
    pairs: Sequence[Mapping[str, Any]]
    failures: Mapping[str, str]
    """Why each learner that has no result failed."""
    provenance: Mapping[str, Any]

    def to_dict(self) -> dict[str, Any]:
        return {"dataset": self.provenance["data"]["name"], **vars(self)}

    def to_json(self) -> str:
        return to_json(self.to_dict())

    def __str__(self) -> str:
        return to_terminal(self.document())

    def to_markdown(self) -> str:
        return formats.to_markdown(self.document(64))

    def to_latex(self) -> str:
        return formats.to_latex(self.document(64))

    def to_csv(self) -> str:
        """A row per learner and user."""
        origin = formats.origin_columns(self.provenance)
        return formats.to_csv(
            [
                {"learner": name, "adapts_by": about["adapts_by"], "user": user, **scores, **origin}
                for name, about in self.learners.items()
                for user, scores in about["users"].items()
            ]
        )

    def to_html(self) -> str:
        """One page with the learning curves, and nothing to fetch."""
        from moa_ossl.report.comparison_page import to_html

        return to_html(self.document(64), self.learners)

    def document(self, hash_length: int = 12) -> Document:
        """Learners go by number in the grids, since a command line can be long."""
        settings, numbers = (
            self.provenance["settings"],
            {n: str(i) for i, n in enumerate(self.learners, 1)},
        )
        body: list[Grid | str] = [
            f"{numbers[name]}. {name}. Adapts by: {about['adapts_by']}."
            + f" It lacks {', '.join(about['missing_activities'])}."
            * bool(about["missing_activities"])
            for name, about in self.learners.items()
        ]
        body.append(self._gains(numbers))
        if settings["label_share"]:
            body += self._with_labels(numbers)
        if self.pairs:
            rows = [
                [f"{numbers[p['first']]} - {numbers[p['second']]}", *_tested(p, "difference")]
                for p in self.pairs
            ]
            title = "Each pair, adapted (points)"
            body.append(Grid(title, ["learners", "difference", *_TEST], rows))
        body += [
            f"Intervals are 95% bootstrap intervals over users. p is from a paired Wilcoxon test, "
            f"with Holm's correction within each table. Scoring rule: {settings['scoring']}.",
            *(f"{name} failed. {reason}" for name, reason in self.failures.items()),
            summary(self.provenance, hash_length),
        ]
        return [SIMULATED, *body, SIMULATED] if self.provenance["data"]["simulated"] else body

    def _gains(self, numbers: Mapping[str, str]) -> Grid:
        rows = [
            [
                numbers[name],
                *(f"{about[stage]['accuracy']:.2f}" for stage in ("frozen", "adapted")),
                *_tested(about, "gain"),
            ]
            for name, about in self.learners.items()
        ]
        title = f"Leaving one user out of {self.provenance['data']['name']} (mean accuracy, %)"
        return Grid(title, ["learner", "frozen", "adapted", "gain", *_TEST], rows)

    def _with_labels(self, numbers: Mapping[str, str]) -> list[Grid | str]:
        settings = self.provenance["settings"]
        rows = [
            [
                numbers[name],
                f"{about['labels'] / about['windows']:.1%}",
                f"{about['labels_only']['accuracy']:.2f}",
                *_tested(about["self_training"], "gain")[:3],
                "-" if about["gain_apart"] is None else f"{about['gain_apart']:+.2f}",
            ]
            for name, about in self.learners.items()
        ]
        how = "at random" if settings["ask"] == "random" else "when uncertain"
        title = f"Labels asked for {how}, {settings['delay']} windows late"
        header = [
            "learner",
            "labelled",
            "labels\nonly",
            "self-training\nadds",
            *_TEST[:2],
            "gain\napart",
        ]
        return [
            Grid(title, header, rows),
            "Labels only is the accuracy with the same labels and no self-training. Gain apart is "
            "the gain on the windows that share no sample with a labelled one.",
        ]


_TEST = ("interval", "p", "users\nup:down")


def _tested(about: Mapping[str, Any], what: str) -> list[str]:
    low, high = about[f"{what}_interval"]
    p = "<0.001" if about["corrected_p"] < 0.001 else f"{about['corrected_p']:.3f}"
    return [
        f"{about[what]:+.2f}",
        f"{low:+.2f} to {high:+.2f}",
        p,
        f"{about['better']}:{about['worse']}",
    ]
