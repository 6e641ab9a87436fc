"""The JVM's options. Ours give way to the user's, and theirs are tried out before they can harm."""

import os
import re
import shlex
import subprocess
import sys

from moa_ossl.bridge.locate import Java, decode_output
from moa_ossl.errors import OsslError

_PASSED_ON = ("CAPYMOA_JVM_ARGS", "MOA_OSSL_JVM_ARGS")
_READ_BY_JAVA = ("JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS")
_CLASS_PATH = "-Djava.class.path="
_MEGABYTE = 2**20

_IN_A_FILE = r"XX:(Flags|VMOptionsFile)=|"
_COLLECTOR = _IN_A_FILE + r"XX:[+-]Use\w+GC$"
_HEAP = _COLLECTOR + r"|Xm[snx]|XX:\w*(HeapSize|NewSize|NewRatio|RAM)"
_OURS = {
    # Leave SIGINT, SIGTERM, SIGHUP and SIGQUIT to Python. Without the second option, the first
    # opens a socket in the temporary folder that a kill would leave behind.
    "-Xrs": "XX:.ReduceSignalUsage",
    "-XX:+DisableAttachMechanism": "XX:.DisableAttachMechanism",
    "-XX:-UsePerfData": "XX:.UsePerfData",
    # The models are small and the garbage short-lived. This heap starts small and grows on demand.
    "-XX:+UseSerialGC": _COLLECTOR,
    "-Xms160m": _HEAP,
    "-Xmn48m": _HEAP,
    # What outlives one collection is a model or a timeline's window, and need not be copied again.
    "-XX:MaxTenuringThreshold=1": _HEAP + "|XX:\\w*Tenur",
    # Runs last seconds, so the JIT's own time counts. Deep inlining is most of it, above all in
    # the recursive serialisation behind MOA's copy().
    "-XX:MaxInlineLevel=4": "XX:MaxInlineLevel",
    "-XX:FreqInlineSize=100": "XX:FreqInlineSize",
    "-XX:InlineSmallCode=600": "XX:InlineSmallCode",
    "-XX:CompileCommand=quiet": "XX:CompileCommand",
    "-XX:CompileCommand=dontinline,java.io.Object*::*": "XX:CompileCommand",
}
"""Each option, and a pattern of the user's options that it gives way to."""


def choose(java: Java) -> tuple[list[str], list[str]]:
    """The options to start with, and the user's additions to the class path."""
    passed = [option for name in _PASSED_ON for option in split(name)]
    theirs = [*passed, *(o for name in _READ_BY_JAVA for o in os.environ.get(name, "").split())]
    ours = _OURS | {f"-Xss{_stack_megabytes()}m": "Xss|XX:ThreadStackSize"}
    options = [
        option
        for option, rivals in ours.items()
        if not any(re.match(rivals, other.lstrip("\"'-")) for other in theirs)
    ]
    if java.major >= 17:
        options.append("--enable-native-access=ALL-UNNAMED")
    options += [option for option in passed if not option.startswith(_CLASS_PATH)]
    if theirs or _limit("RLIMIT_AS"):
        _try_out(java, options)
    paths = [option.removeprefix(_CLASS_PATH) for option in passed if option not in options]
    return options, [path for joined in paths for path in joined.split(os.pathsep)]


def split(name: str, windows: bool = os.name == "nt") -> list[str]:
    """A variable's options. On Windows a backslash is part of a path, and escapes nothing."""
    words = shlex.shlex(os.environ.get(name, ""), posix=True)
    words.whitespace_split, words.commenters, words.escape = True, "", "" if windows else "\\"
    try:
        return list(words)
    except ValueError as error:
        raise OsslError(f"{name}: cannot be split into options ({error}). Mend it.") from None


def remedy() -> str:
    given = [f"{n}={os.environ[n]!r}" for n in (*_PASSED_ON, *_READ_BY_JAVA) if os.environ.get(n)]
    if given:
        return f"Mend or unset {' and '.join(given)}."
    return "Check that it suits this Python's processor, and that `ulimit -v` leaves it room."


def _try_out(java: Java, options: list[str]) -> None:
    """Java answers many bad options by ending the process, so let that be another process."""
    # A debugger's agent would wait for its client.
    environment = {name: value for name, value in os.environ.items() if "jdwp" not in value}
    environment.pop("JDK_JAVA_OPTIONS", None)  # which only the launcher reads
    harmless = [option for option in options if "jdwp" not in option]
    quiet = ["-XX:+SuppressFatalErrorMessage", "-XX:-CreateCoredumpOnCrash"]
    try:
        run = subprocess.run(
            [java.home / "bin" / "java", *quiet, *harmless, "-version"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            env=environment,
            timeout=60,
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired):
        return  # no verdict
    if run.returncode:
        lines = decode_output(run.stdout + run.stderr).splitlines()
        said = [line.rstrip(".") for line in lines if line and not line.startswith("Picked up")]
        raise OsslError(f"Java {java.version} would not start: {'. '.join(said[:2])}. {remedy()}")


def _stack_megabytes() -> int:
    """Java cuts the main thread's stack to its own threads' size, and LAPACK needs megabytes."""
    return min(max(8, _limit("RLIMIT_STACK") // _MEGABYTE), 256)


def _limit(name: str) -> int:
    """A limit of this process, or 0 for none."""
    if sys.platform == "win32":
        return 0
    import resource

    limit = resource.getrlimit(getattr(resource, name))[0]
    return 0 if limit == resource.RLIM_INFINITY else limit
