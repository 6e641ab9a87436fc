"""Build hook: compile java/ into the wheel, or into lib/ for an editable install."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class JarHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        # Run by path: importing the package would need its dependencies.
        javac = runpy.run_path(str(root / "moa_ossl" / "bridge" / "javac.py"))
        jar = root / "lib" / "moa-ossl.jar"
        try:
            javac["compile_jar"](root / "java", javac["capymoa_jar"](), jar)
        except javac["CompileError"] as error:
            raise SystemExit(f"error: {error}") from None
        if version != "editable":
            build_data["force_include"][str(jar)] = "moa_ossl/lib/moa-ossl.jar"
