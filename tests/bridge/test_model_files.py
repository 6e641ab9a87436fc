"""Java and Python refuse the same model files, and treat a file that they replace alike."""

import io
import json
import os
import warnings
import zipfile
from functools import partial, reduce
from operator import getitem

import numpy as np
import pytest
from helpers import ROOT, lesson, on_a_table

from moa_ossl import Model, OsslError, OsslWarning
from moa_ossl.bridge.jvm import java_class, ossl_class
from moa_ossl.recognition.modelfile import _unpacked, as_corrupt_model

STORED = ROOT / "tests" / "models" / "stored"


def java_path(path):
    return java_class("java.io.File")(str(path)).toPath()


def opens(load, refusal):
    try:
        load()
    except refusal:
        return False
    return True


def verdicts(path):
    recognizer = ossl_class("ActivityRecognizer")
    return (
        opens(lambda: Model.load(path).stream(), OsslError),
        opens(
            lambda: recognizer.load(java_path(path)),
            java_class("java.lang.IllegalArgumentException"),
        ),
    )


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Those of a small taught model."""
    path = tmp_path_factory.mktemp("model") / "m"
    Model.load(STORED / "format3-calibrated.model").teach(lesson(on_a_table(5), "nap")).save(path)
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def write(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return path


def places(value, path=()):
    keys = (
        value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    )
    for key in list(keys)[:12]:
        yield (*path, key)
        if key != "provenance":
            yield from places(value[key], (*path, key))


def test_any_change_to_the_document_gets_one_verdict(files, tmp_path):
    found = {}
    for *parents, key in places(json.loads(files["model.json"])):
        for value in (..., None, "x", -1, 1.5, 3, True, [], {}):
            document = json.loads(files["model.json"])
            holder = reduce(getitem, parents, document)
            holder.pop(key) if value is ... else holder.__setitem__(key, value)
            path = write(tmp_path / "m", files | {"model.json": json.dumps(document)})
            found[*parents, key, repr(value)] = verdicts(path)
    assert [change for change, (python, java) in found.items() if python != java] == []
    assert set(found.values()) == {(True, True), (False, False)}


def test_a_missing_short_or_stray_array_gets_one_verdict(files, tmp_path):
    changed = {"stray": files | {"notes.txt": b"12345678"}, "hidden": files | {".DS_Store": b"1"}}
    for name in files:
        changed[f"no {name}"] = {other: files[other] for other in files if other != name}
        changed[f"short {name}"] = files | {name: files[name][:-8]}
    found = {change: verdicts(write(tmp_path / "m", each)) for change, each in changed.items()}
    assert [change for change, (python, java) in found.items() if python != java] == []
    assert found["no learner/background.f64"] == found["stray"] == (False, False)
    assert found["hidden"] == (True, True)


def test_every_wrong_bit_in_a_zip_gets_one_verdict():
    """In a zip so small that every bit can be tried. One that is taken must be read rightly."""
    content, packed = {"model.json": b"{}" * 9, "a/b.f64": np.arange(9.0).tobytes()}, io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for method, (name, data) in zip((0, 8), content.items(), strict=True):
            archive.writestr(name, data, method)
    unpack = ossl_class("recognizer.Archive").class_.getDeclaredMethod("unpack", java_class("[B"))
    unpack.setAccessible(True)

    def in_python(data):
        with as_corrupt_model("m"):
            assert _unpacked(io.BytesIO(data)) == content

    def in_java(data):
        found = unpack.invoke(None, [java_class("[B")(data)])
        assert {str(name): bytes(value) for name, value in found.items()} == content

    refusal, different = java_class("java.lang.reflect.InvocationTargetException"), []
    for bit in range(8 * len(packed.getvalue())):
        data = bytearray(packed.getvalue())
        data[bit // 8] ^= 1 << bit % 8
        if opens(partial(in_python, data), OsslError) != opens(partial(in_java, data), refusal):
            different.append(divmod(bit, 8))
    assert different == []


@pytest.fixture(params=["Python", "Java"])
def saver(request):
    """From a model file to a function that saves that model."""

    def opened(path):
        if request.param == "Python":
            return Model.load(path).save
        recognizer = ossl_class("ActivityRecognizer").load(java_path(path))
        return lambda target: recognizer.save(java_path(target))

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", OsslWarning)
        yield opened


@pytest.mark.parametrize("name", ["format3-taught", "format2-paper-taught", "format1-personal"])
def test_another_persons_file_is_kept_once_and_ones_own_is_replaced(saver, name, files, tmp_path):
    mine, theirs = write(tmp_path / "a.model", files), (STORED / f"{name}.model").read_bytes()
    (tmp_path / "b.model").write_bytes(theirs)
    Model.everyday().save(tmp_path / "c.model")
    save = saver(mine)
    for target in "abcabc":
        save(tmp_path / f"{target}.model")
    names = sorted(path.stem for path in tmp_path.iterdir())
    assert names == ["a", "b", "b.replaced-1", "c"]
    assert (tmp_path / "b.replaced-1.model").read_bytes() == theirs


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX links and permissions")
def test_links_and_permissions_stay(saver, files, tmp_path):
    mine = write(tmp_path / "mine", files)
    usual = mine.stat().st_mode
    mine.chmod(0o640)
    for link, target in (("link", "mine"), ("dangling", "new")):
        (tmp_path / link).symlink_to(target)
        saver(mine)(tmp_path / link)
        assert (tmp_path / link).is_symlink()
    assert (mine.stat().st_mode & 0o777, (tmp_path / "new").stat().st_mode) == (0o640, usual)
