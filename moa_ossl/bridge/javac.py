"""Compiling java/ into a jar. The build hook runs this file too, so it imports no sibling."""

import hashlib
import importlib.util
import os
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

_MODEL_IN_JAR = "moa/classifiers/ossl/everyday.model"


class CompileError(Exception):
    pass


def capymoa_jar() -> Path | None:
    """Find the MOA jar in capymoa without importing it, which would start a JVM."""
    spec = importlib.util.find_spec("capymoa")
    return Path(spec.origin).parent / "jar" / "moa.jar" if spec and spec.origin else None


def is_current(project: Path, jar: Path) -> bool:
    try:
        with zipfile.ZipFile(jar) as archive:
            return archive.comment == _stamp(project)
    except (OSError, zipfile.BadZipFile):
        return False


def compile_jar(project: Path, moa: Path | None, jar: Path) -> None:
    home = os.environ.get("JAVA_HOME")
    javac = (home and shutil.which("javac", path=Path(home, "bin"))) or shutil.which("javac")
    if not javac:
        raise CompileError(
            f"{jar.name} has to be compiled, but there is no javac. Install a JDK (11 or newer), "
            "or install moa-ossl from a wheel."
        )
    if moa is None or not moa.is_file():
        raise CompileError("The MOA jar is missing. Run: pip install 'capymoa~=0.15.1'")
    jar.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=jar.parent) as folder:
        # Copies with plain names, since javac misreads accented paths in some locales.
        shutil.copy(moa, Path(folder, "moa.jar"))
        sources = []
        for source in _sources(project):
            # A deprecated class may have the name of its successor in another package.
            Path(folder, source.parent.name).mkdir(exist_ok=True)
            sources.append(f"{source.parent.name}/{source.name}")
            shutil.copy(source, Path(folder, sources[-1]))
        options = ["--release", "8", "-encoding", "UTF-8", "-proc:none", "-cp", "moa.jar"]
        run = subprocess.run(
            [javac, *options, "-d", ".", *sources], cwd=folder, capture_output=True, check=False
        )
        if run.returncode:
            raise CompileError(
                f"{javac} failed. It must be from JDK 11 or newer.\n"
                + run.stderr.decode(errors="replace")
            )
        built = Path(folder, "built.zip")
        with zipfile.ZipFile(built, "w") as archive:
            for path in sorted(Path(folder).rglob("*.class")):
                name = path.relative_to(folder).as_posix()
                archive.writestr(zipfile.ZipInfo(name), path.read_bytes())
            archive.writestr(zipfile.ZipInfo(_MODEL_IN_JAR), _model(project))
            archive.comment = _stamp(project)
        built.replace(jar)


def _sources(project: Path) -> list[Path]:
    modules = (project / name / "src" / "main" / "java" for name in ("core", "classifiers"))
    return sorted(source for module in modules for source in module.rglob("*.java"))


def _model(project: Path) -> bytes:
    """The built-in model, which Maven also puts in the jar for `ActivityRecognizer`."""
    return (project.parent / "moa_ossl" / "models" / "everyday.model").read_bytes()


def _stamp(project: Path) -> bytes:
    content = b"".join(source.read_bytes() for source in _sources(project))
    return hashlib.sha256(content + _model(project)).hexdigest().encode()
