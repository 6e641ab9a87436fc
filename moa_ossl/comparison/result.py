"""A comparison of learners, in each form that it is written."""

import textwrap
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from moa_ossl.comparison.summary import Summary
from moa_ossl.comparison.text import document
from moa_ossl.files import PathLike, to_json
from moa_ossl.grids import Document, to_terminal
from moa_ossl.io import formats

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class _Written(ABC):
    @property
    @abstractmethod
    def _parts(self) -> Sequence["Comparison"]:
        """One for each label share."""

    def __str__(self) -> str:
        return to_terminal(self.document())

    def __repr__(self) -> str:
        first = self._parts[0]
        shares = ", ".join(f"{100 * part.share:g}%" for part in self._parts)
        return (
            f"<{type(self).__name__} on {first.provenance['data']['name']!r} with {shares} of "
            f"labels: {textwrap.shorten(', '.join(first.learners), 80, placeholder=' ...')}>"
        )

    def _repr_html_(self) -> str:
        return formats.to_html(document(self._parts))

    def document(self, hash_length: int = 12, reading: bool = True) -> Document:
        """For a terminal, where learners go by number, since a command line can be long.

        Args:
            hash_length: How much of the data's hash to show.
            reading: Whether to begin with how a stream was read.
        """
        return document(self._parts, hash_length, numbered=True, reading=reading)

    def to_markdown(self) -> str:
        return formats.to_markdown(document(self._parts))

    def to_latex(self) -> str:
        """Tables for `\\input`. A learner that failed is only named."""
        return formats.to_latex(document(self._parts, reasons=False))

    def to_csv(self) -> str:
        """A row per label share, learner and user."""
        return formats.to_csv(
            [
                {"learner": name, "adapts_by": about["adapts_by"], "user": user, **scores}
                | formats.origin_columns(part.provenance)
                | {"label_share": part.share}
                | about["unanswered_by_user"][user]
                for part in self._parts
                for name, about in part.learners.items()
                for user, scores in about["users"].items()
            ]
        )

    def to_html(self) -> str:
        """One page with the figures, and nothing to fetch."""
        from moa_ossl.comparison.page import to_html

        return to_html(self._parts)

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the learners together: against time for one label share, or else against the shares.

        Args:
            path: Where to save it too, as PNG, PDF or SVG.
        """
        from moa_ossl.comparison import plot
        from moa_ossl.io import plotting

        figure = plot.together(self._parts)
        if path:
            plotting.save(figure, Path(path))
        return figure


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Summary, _Written):
    """The result of `moa_ossl.compare`. Print it, or use `plot` or a `to_...` method."""

    @property
    def _parts(self) -> Sequence["Comparison"]:
        return (self,)

    def to_dict(self) -> dict[str, Any]:
        """All that is the same in every run."""
        figures = {key: value for key, value in vars(self).items() if key != "seconds"}
        return {"dataset": self.provenance["data"]["name"], **figures}

    def to_json(self) -> str:
        return to_json(self.to_dict() | {"seconds": self.seconds})


@dataclass(frozen=True, eq=False, repr=False)
class Comparisons(_Written):
    """A `Comparison` for each label share. It is written and plotted as one result."""

    comparisons: tuple[Comparison, ...]

    @property
    def _parts(self) -> Sequence[Comparison]:
        return self.comparisons

    @property
    def failures(self) -> Mapping[str, str]:
        return self.comparisons[0].failures

    def __getitem__(self, index: int) -> Comparison:
        return self.comparisons[index]

    def __iter__(self) -> Iterator[Comparison]:
        return iter(self.comparisons)

    def __len__(self) -> int:
        return len(self.comparisons)

    def to_dict(self) -> dict[str, Any]:
        return {"comparisons": [one.to_dict() for one in self]}

    def to_json(self) -> str:
        return to_json({"comparisons": [one.to_dict() | {"seconds": one.seconds} for one in self]})
