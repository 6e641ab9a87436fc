import json
import pickle
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from moa_ossl import Model, OsslError, PaperMethod, evaluate, train
from moa_ossl.recognition.modelfile import FORMAT_VERSION

STORED = Path(__file__).parents[1] / "models" / "stored"


@pytest.fixture
def path(model, tmp_path):
    model.save(tmp_path / "my.model")
    return tmp_path / "my.model"


def rewrite(path, change):
    with zipfile.ZipFile(path) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    document = json.loads(files["model.json"])
    change(document, files)
    files["model.json"] = json.dumps(document)
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)


def test_a_model_keeps_its_settings_names_and_provenance(model, path, small):
    loaded = Model.load(path)
    assert (loaded.method, loaded.activities) == (model.method, small.activities)
    assert loaded.provenance["data"]["sha256"] == small.sha256
    assert set(loaded.provenance["versions"]) >= {"java", "moa", "moa_ossl"}


@pytest.mark.parametrize("saved_again", [False, True])
@pytest.mark.parametrize("name", sorted(path.stem for path in STORED.glob("format*.model")))
def test_stored_models_still_open_and_continue(name, saved_again, tmp_path):
    """Made from simulated data by the release that defined the format. Never make them again."""
    expected, model = json.loads((STORED / f"{name}.json").read_text()), STORED / f"{name}.model"
    if saved_again:
        Model.load(model).save(model := tmp_path / "again.model")
    found = Model.load(model).stream(adapt=True, resume=True).push(expected["samples"])
    assert [[p.start, p.activity, p.learned] for p in found] == expected["windows"]
    assert [p.confidence for p in found] == pytest.approx(expected["confidences"], abs=1e-4)


def test_adapting_leaves_the_base_as_it_is_and_results_name_it(model, small, path):
    stream = model.stream(adapt=True)
    stream.push(small.recordings[3].samples)
    stream.save(path)
    adapted = Model.load(path)
    assert adapted.contents.adaptation
    assert adapted.base == model.base != train(small.only("1-2"), model.method).base
    result = evaluate(small.only("4"), adapted)
    assert result.to_dict()["provenance"]["base"] == model.base
    assert model.base["sha256"][:12] in str(result)


def test_a_feature_set_that_this_release_lacks_is_refused_by_name(path):
    rewrite(path, lambda document, _: document["features"].update(name="wavelets", version=7))
    with pytest.raises(OsslError, match="the feature set 'wavelets', version 7, which this"):
        Model.load(path)


@pytest.mark.parametrize("name", ["format1-paper", "format3-paper"])
def test_reordered_features_do_not_pass_for_the_same(name, monkeypatch):
    names = PaperMethod.features.names
    changed = replace(PaperMethod.features, names=lambda channels: names(channels)[::-1])
    monkeypatch.setattr(PaperMethod, "features", changed)
    with pytest.raises(OsslError, match="its columns differ"):
        Model.load(STORED / f"{name}.model")


@pytest.mark.parametrize(
    "change",
    [
        lambda d, f: d["person"].update(lessons=[]),
        lambda d, f: d["base"].update(activities=0),
        lambda d, f: f.pop("learner/person/lesson_samples.f64"),
        lambda d, f: f.pop("learner/person/lesson_clips.f64"),
        lambda d, f: f.update({"learner/person/lesson_clips.f64": np.full(4, 1e9).tobytes()}),
    ],
)
def test_damaged_lessons_are_refused(change, tmp_path):
    path = shutil.copy(STORED / "format3-taught.model", tmp_path / "my.model")
    rewrite(path, change)
    with pytest.raises(OsslError, match=r"my\.model: is damaged"):
        Model.load(path).stream()


@pytest.mark.parametrize(
    "name",
    ["adapter_centres", "adapter_classes", "lesson_marks", "new_rivals", "unlabelled"],
)
@pytest.mark.parametrize("change", [lambda a: a[:-1], lambda a: np.full_like(a, np.nan)])
def test_a_damaged_adapter_is_refused(name, change, tmp_path):
    path = shutil.copy(STORED / "format4-taught.model", tmp_path / "my.model")
    entry = f"learner/person/{name}.f64"
    rewrite(path, lambda _, f: f.update({entry: change(np.frombuffer(f[entry])).tobytes()}))
    with pytest.raises(OsslError, match=r"my\.model: is damaged"):
        Model.load(path).stream()


def first_array(files):
    return next(name for name in files if name.startswith("learner/"))


@pytest.mark.parametrize(
    "change",
    [
        lambda d, f: d.pop("activities"),
        lambda d, f: d.update(activities=["a", "a"]),
        lambda d, f: d.update(activities=d["activities"][:3]),
        lambda d, f: d.update(channels=3),
        lambda d, f: d.update(method="other"),
        lambda d, f: d.update(format_version="1"),
        lambda d, f: d["settings"].update(window=200.5),
        lambda d, f: d["settings"].update(window=30_000, overlap=0.99999),
        lambda d, f: d["settings"].update(gate="0.5 -l x"),
        lambda d, f: f.pop(first_array(f)),
        lambda d, f: f.update({first_array(f): f[first_array(f)][:-8]}),
        lambda d, f: f.update({"novelty/limit.f64": np.array([np.nan]).tobytes()}),
    ],
)
def test_altered_contents_are_refused(path, change):
    rewrite(path, change)
    with pytest.raises(OsslError, match=r"my\.model: is damaged"):
        Model.load(path).stream()


def test_damaged_bytes_and_other_files_are_refused(path):
    sound = path.read_bytes()
    flipped = sound[:5000] + bytes([sound[5000] ^ 1]) + sound[5001:]
    for data in (b"", sound[:-100], flipped, pickle.dumps(print)):
        path.write_bytes(data)
        with pytest.raises(OsslError, match=r"my\.model: is damaged"):
            Model.load(path)


def test_a_newer_format_asks_for_an_upgrade(path):
    rewrite(path, lambda document, _: document.update(format_version=FORMAT_VERSION + 1))
    with pytest.raises(OsslError, match="Upgrade moa-ossl"):
        Model.load(path)


@pytest.mark.parametrize(
    "member", ["file:x.moa", "java.lang.Thread", "trees.HoeffdingTree -s file:x", "meta.OzaBag"]
)
def test_a_model_file_cannot_name_other_code(small, member, tmp_path):
    with pytest.raises(OsslError, match="cannot hold the member"):
        train(small, PaperMethod(members=(member,)))
    train(small, PaperMethod()).save(tmp_path / "m")
    rewrite(tmp_path / "m", lambda document, _: document["settings"].update(members=[member]))
    with pytest.raises(OsslError, match="cannot hold the member"):
        Model.load(tmp_path / "m")


@pytest.mark.parametrize(
    "fault",
    [
        {"activities": tuple(map(str, range(101)))},
        {"provenance": {"long": "x" * 5_000_000}},
        {"adaptation": {"means": np.array([np.inf])}},
    ],
)
def test_a_model_that_could_not_be_opened_is_never_written(model, path, fault):
    before = path.read_bytes()
    with pytest.raises(OsslError, match="is not written"):
        Model(replace(model.contents, **fault)).save(path)
    assert path.read_bytes() == before
