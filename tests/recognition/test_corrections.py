"""What the adapter promises: a label mends its own kind of window, and leaves the rest alone."""

import numpy as np
import pytest
from helpers import ROOT, lesson, share, stretch, write_plain

from moa_ossl import Model, load, simulate
from moa_ossl.datasets.recording import Dataset, Recording

STORED = ROOT / "tests" / "models" / "stored"
WALKING, UPSTAIRS, DOWNSTAIRS = range(3)


def resting(degrees, seed, seconds=30):
    """Simulated: a still sensor at this tilt."""
    up = np.sin(np.radians(degrees)), np.cos(np.radians(degrees)), 0
    return np.random.default_rng(seed).normal([*up, 0, 0, 0], 0.02, (50 * seconds, 6))


def labelled(samples, name, first, stop):
    return Dataset("own", (name,), (Recording("a", "me", samples, np.array([[0, first, stop]])),))


def test_confirming_a_sure_answer_changes_no_other(everyday, hapt):
    samples = hapt.recordings[0].samples
    before = everyday.stream(adapt=True).push(samples)
    sure = [p.activity == "WALKING" and p.confidence > 0.95 for p in before]
    first = next(w for w in range(len(sure)) if all(sure[w : w + 8])) * 60
    taught = everyday.teach(labelled(samples, "walking", first + 60, first + 560))
    assert len(taught.lessons) == 1
    assert taught.stream(adapt=True).push(samples) == before


def test_unlabelled_windows_keep_a_label_from_the_posture_beside_them(everyday):
    """The same label, once as a clip alone and once in its recording."""

    def leaning_back(*arguments):
        return resting(*arguments)[:, [2, 1, 0, 3, 4, 5]]

    own, neighbour = leaning_back(25, 0), leaning_back(29, 1, 120)
    alone = everyday.teach(lesson(own, "standing"))
    in_context = everyday.teach(labelled(np.vstack([own, neighbour]), "standing", 0, len(own)))

    def belief_in_sitting(model, degrees):
        found = model.stream().push(leaning_back(degrees, 2))
        return np.mean([p.confidence * (p.activity == "SITTING_OR_LYING") for p in found])

    assert belief_in_sitting(in_context, 29) > belief_in_sitting(alone, 29) + 0.1
    assert share(in_context.stream().push(leaning_back(25, 2)), "STANDING") > 0.9


def test_a_kind_of_walking_leaves_the_stairs(everyday, hapt):
    first, second = hapt.only("1").recordings
    taught = everyday.teach(lesson(stretch(first, WALKING), "strolling"))
    assert share(taught.stream().push(stretch(second, WALKING)), "strolling") > 0.8
    for stairs in (UPSTAIRS, DOWNSTAIRS):
        assert share(taught.stream().push(stretch(second, stairs)), "strolling") == 0


def test_stairs_of_no_direction_leave_the_walking(everyday, real_data):
    data = load(real_data / "lendt-odd.zip").only("P33")
    free, stairs = (
        max(data.recordings, key=lambda r: len(r.samples)),
        data.activities.index("stairs"),
    )
    climb = max((free.samples[a:b] for kind, a, b in free.spans if kind == stairs), key=len)
    taught = everyday.teach(lesson(climb, "stairs"))
    assert share(taught.stream().push(climb), "stairs") > 0.7
    before, after = (model.stream().push(free.samples) for model in (everyday, taught))
    assert share(after, "WALKING") > 0.9 * share(before, "WALKING") > 0


def test_a_labelled_stretch_has_its_label_in_the_timeline_and_the_latest_wins(everyday, tmp_path):
    walk = stretch(simulate(users=1, seconds=30).recordings[0], WALKING)
    path = write_plain(tmp_path / "a.csv", walk)
    model = everyday
    for rows in ("2,13,cycling\n", "8,13,sitting\n"):
        (tmp_path / "a.labels.csv").write_text(rows)
        model.teach(load(path)).save(tmp_path / "mine.model")
        model = Model.load(tmp_path / "mine.model")
    bouts = model.timeline(path)
    for first, stop, name in ((2, 8, "CYCLING"), (8, 13, "SITTING_OR_LYING")):
        within = bouts[(bouts["end"] > first + 0.01) & (bouts["start"] < stop - 0.01)]
        assert within["activity"].tolist() == [name]
    assert set(model.forget(1).forget(2).timeline(path)["activity"]) == {"WALKING"}


def test_the_same_lessons_give_the_same_model(everyday, hapt):
    first, second = (everyday.teach(hapt.with_recordings(hapt.recordings[:1])) for _ in range(2))
    assert first.contents.teaching["adapter_centres"].size
    np.testing.assert_equal(dict(first.contents.teaching), dict(second.contents.teaching))


def test_the_sample_of_unlabelled_windows_is_bounded(everyday, small, tmp_path):
    stream, sizes = everyday.stream(adapt=True), []
    for _ in range(2):
        for _ in range(40):
            stream.push(small.recordings[0].samples)
        stream.save(tmp_path / "m")
        sizes.append(Model.load(tmp_path / "m").contents.adaptation["unlabelled"].size)
    assert 0 < sizes[1] < 1.2 * sizes[0]


@pytest.mark.parametrize("name", ["format3-taught", "format2-everyday-taught"])
def test_a_stored_models_lessons_stay_when_it_is_taught_again(name):
    old = Model.load(STORED / f"{name}.model")
    new = old.teach(lesson(resting(40, 0), "standing"))
    assert new.lessons[:-1] == old.lessons
    assert share(new.stream().push(resting(40, 1)), "STANDING") > 0.9
