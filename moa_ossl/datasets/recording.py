"""The recording and the data set: what every reader makes."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from moa_ossl.arrays import Floats, Ints
from moa_ossl.errors import OsslError
from moa_ossl.io.units import with_idle_gyroscope


@dataclass(frozen=True, eq=False)
class Recording:
    """One unbroken signal at 50 Hz, with its labels."""

    name: str
    user: str
    samples: Floats
    """A row per sample: six channels, or three without a gyroscope."""
    spans: Ints
    """A row per label, in time order: activity index, first sample, one past the last."""
    placement: str = ""
    """Where on the body the sensor was, if that is known: thigh, waist, back, torso or arm."""
    start: int = 0
    """The number of its first sample, where it is the part of a longer signal after a gap."""

    def __repr__(self) -> str:
        return (
            f"<Recording {self.name!r} of user {self.user!r}: {len(self.samples)} samples of "
            f"{self.samples.shape[1]} channels, {len(self.spans)} labels>"
        )

    @property
    def sensor(self) -> str:
        """Tells apart the sensors of someone who wore several. Their readers name it last."""
        return self.name.partition(", ")[2] if self.placement else ""

    def relabelled(self, index: Ints) -> "Recording":
        """Give activity `a` the number `index[a]`."""
        return replace(self, spans=np.column_stack([index[self.spans[:, 0]], self.spans[:, 1:]]))

    def splice(self) -> "Recording":
        """Drop the unlabelled samples and join what remains."""
        parts = [self.samples[start:stop] for _, start, stop in self.spans]
        lengths = self.spans[:, 2] - self.spans[:, 1]
        stops = np.cumsum(lengths)
        return replace(
            self,
            samples=np.concatenate([self.samples[:0], *parts]),
            spans=np.column_stack([self.spans[:, 0], stops - lengths, stops]),
        )


@dataclass(frozen=True, eq=False)
class Dataset:
    """Labelled recordings, in training order."""

    name: str
    """For people to read. Code asks the facts below instead."""
    activities: tuple[str, ...]
    recordings: tuple[Recording, ...]
    sha256: str = ""
    source: str = ""
    simulated: bool = False
    used_by_the_paper: bool = False
    for_other_people: bool = False
    """Whether a model of it will serve people who are not in it, and who wear phones otherwise."""
    one_activity_per_recording: bool = False
    """Whether recordings start and stop with the activities, so that breaks give labels away."""
    parts: tuple["Dataset", ...] = ()
    """The data sets that were pooled to make this one."""

    def __repr__(self) -> str:
        return (
            f"<Dataset {self.name!r}: {len(self.users)} users, {len(self.recordings)} recordings, "
            f"{len(self.activities)} activities>"
        )

    @property
    def users(self) -> tuple[str, ...]:
        return in_natural_order(recording.user for recording in self.recordings)

    @property
    def channels(self) -> int:
        return min(int(recording.samples.shape[1]) for recording in self.recordings)

    def with_recordings(self, recordings: Iterable[Recording]) -> "Dataset":
        return replace(self, recordings=tuple(recordings))

    def without_gyroscope(self) -> "Dataset":
        return self.with_channels(3)

    def with_channels(self, count: int) -> "Dataset":
        return self.with_recordings(
            replace(r, samples=r.samples[:, :count]) for r in self.recordings
        )

    def with_idle_gyroscope(self) -> "Dataset":
        """Give zeros for a gyroscope to the recordings that have none."""
        return self.with_recordings(
            replace(r, samples=with_idle_gyroscope(r.samples)) for r in self.recordings
        )

    def joined(self, user: str) -> Recording:
        """A user's recordings as one, end to end."""
        parts = [r for r in self.recordings if r.user == user]
        offsets = np.cumsum([0, *(len(r.samples) for r in parts)])
        spans = [r.spans + np.array([0, at, at]) for r, at in zip(parts, offsets, strict=False)]
        channels = min(r.samples.shape[1] for r in parts)
        samples = np.concatenate([r.samples[:, :channels] for r in parts])
        placements = {r.placement for r in parts}
        placement = placements.pop() if len(placements) == 1 else ""
        return Recording(f"user {user}", user, samples, np.concatenate(spans), placement)

    def as_streams(self) -> "Dataset":
        """As a learner under test may see it: with no break that marks a change of activity."""
        if not self.one_activity_per_recording:
            return self
        users = dict.fromkeys(recording.user for recording in self.recordings)
        return replace(self, one_activity_per_recording=False).with_recordings(
            map(self.joined, users)
        )

    def only(self, users: str | None) -> "Dataset":
        """Keep the users in a list such as `1-20,25` or `ana,bo`. None keeps all."""
        if users is None:
            return self
        wanted = select_users(users, self.users, self.source)
        return self.with_recordings(r for r in self.recordings if r.user in wanted)


def select_users(users: str | None, known: tuple[str, ...], source: str) -> tuple[str, ...]:
    """Those of the known users that a list such as `1-20,25` names. None names all."""
    if users is None:
        return known
    wanted = set()
    for part in (part.strip() for part in users.split(",")):
        bounds = re.fullmatch(r"(\d{1,5})-(\d{1,5})", part)
        names = {part}
        if bounds and part not in known:
            names = {str(n) for n in range(int(bounds[1]), int(bounds[2]) + 1)} or names
        if unknown := names.difference(known):
            raise OsslError(
                f"{source}: has no user {in_natural_order(unknown)[0]!r}. "
                f"Choose from: {', '.join(known)}."
            )
        wanted |= names
    return tuple(user for user in known if user in wanted)


def plain_name(activity: str) -> str:
    """An activity's name, less its letter case and the marks between its words."""
    return re.sub(r"[\s_-]+", "", activity).casefold()


def in_natural_order(names: Iterable[str]) -> tuple[str, ...]:
    """Sort distinct names so that 2 comes before 10."""
    return tuple(
        sorted(set(names), key=lambda name: (re.sub(r"\d+", lambda n: n[0].zfill(20), name), name))
    )
