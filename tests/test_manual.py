"""The manual's tutorials and examples run, and give the output that their pages show."""

import os
import re
import shutil
import sys
from pathlib import Path

from helpers import ROOT, succeed, write_plain

from moa_ossl.bridge.locate import find_java, find_moa_jar, find_ossl_jar

DOCS = ROOT / "docs"


def blocks_of(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.S)


def shows(output, expected):
    """Whether the output has the expected lines in a row. A line of ... stands for any lines."""
    parts = (re.escape(part.strip("\n")) for part in re.split(r"(?m)^\.\.\.$", expected))
    return bool(re.search(".*".join(parts), output, re.S))


def test_output_is_compared_in_full_and_in_order():
    assert shows("a\nb 1\nc\nd\n", "b 1\n...\nd\n")
    assert not shows("a\nb 2\nc\nd\n", "b 1\n...\nd\n")
    assert not shows("d\nb 1\n", "b 1\n...\nd\n")


def follow(page, folder, **environment):
    """Do what a tutorial says after its set-up, and return how many outputs were checked."""
    text = (DOCS / "tutorials" / page).read_text(encoding="utf-8")
    text = re.sub(r"(?s)## Set up.*?(?=## )", "", text, count=1)
    tools = [Path(sys.executable).parent, find_java().home / "bin", os.environ["PATH"]]
    environment["PATH"] = os.pathsep.join(map(str, tools))
    output, checked = "", 0
    for language, block in re.findall(r"```(\w+)\n(.*?)```", text, re.S):
        if language == "java":
            (folder / f"{re.search(r'public class (.+?) ', block)[1]}.java").write_text(block)
        elif language == "text":
            assert shows(output, block), f"The page shows:\n{block}\nThe output is:\n{output}"
            checked += 1
        else:
            command = {"sh": ["bash", "-ec"], "python": [sys.executable, "-c"]}[language]
            result = succeed(block, command=command, cwd=folder, env=environment)
            output = result.stderr + result.stdout
    return checked


def test_the_tutorial_on_table_5(real_data, tmp_path):
    (tmp_path / "experiments").symlink_to(ROOT / "experiments")
    assert follow("replicate.md", tmp_path, MOA_OSSL_DATA=str(real_data / "hapt.zip")) == 3
    assert (tmp_path / "knn.png").exists()


def test_the_tutorial_on_java(tmp_path):
    (tmp_path / "lib").mkdir()
    for jar in (find_ossl_jar(), find_moa_jar()):
        (tmp_path / "lib" / jar.name).symlink_to(jar)
    assert follow("java-ensemble.md", tmp_path) == 3


def test_the_tutorial_on_a_first_recording(real_data, tmp_path):
    shutil.make_archive(tmp_path / "my-day", "zip", real_data / "apps/phyphox/ios-pauses-mit")
    assert follow("first-recording.md", tmp_path, MOA_OSSL_DATA=str(real_data / "hapt.zip")) == 3
    assert (tmp_path / "my-day.png").exists()
    assert (tmp_path / "hapt.csv").read_text().startswith("time,ax,ay,az,gx,gy,gz\n0.0,")


def test_the_java_examples_compile_and_run(tmp_path):
    pages = [ROOT / "README.md", DOCS / "guides" / "java.md", DOCS / "guides" / "android.md"]
    by_page = [blocks_of(page.read_text(encoding="utf-8"), "java") for page in pages]
    blocks = [block for blocks in by_page for block in blocks]
    imports = "".join(re.findall(r"(?m)^import .*\n", "".join(blocks)))
    body = "".join("{" + re.sub(r"(?m)^import .*\n", "", block) + "}" for block in blocks)
    main = f"public static void main(String[] a) throws Exception {{ {body} }}"
    (tmp_path / "Page.java").write_text(f"{imports}class Page {{ {main} }}", encoding="utf-8")
    jars = f"{find_ossl_jar()}{os.pathsep}{find_moa_jar()}"
    assert all(by_page)
    succeed("-cp", jars, "Page.java", command=[find_java().home / "bin" / "java"], cwd=tmp_path)


def test_the_python_examples_run(small_folder, small, tmp_path):
    write_plain(tmp_path / "my-day.csv", small.recordings[0].samples)
    blocks = blocks_of((DOCS / "guides" / "python.md").read_text(encoding="utf-8"), "python")
    environment = {"MOA_OSSL_DATA": str(small_folder)}
    result = succeed(
        "\n".join(blocks), command=[sys.executable, "-c"], cwd=tmp_path, env=environment
    )
    assert "Confidence" in result.stdout
