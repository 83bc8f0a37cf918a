"""How each language's version of a program is built and started."""

import os
import re
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

PROGRAMS = Path(__file__).parent / "programs"
CLANG = "clang-22"
SOURCES = {
    "c": "main.c",
    "collie": "main.collie",
    "typed": "typed.collie",
    "go": "main.go",
    "java": "Main.java",
    "node": "main.js",
    "python": "main.py",
}
TITLES = {"c": "C", "typed": "Collie, machine types"}


def title(language: str) -> str:
    return TITLES.get(language, language.capitalize())


@cache
def find_go() -> str:
    """The Go that `scripts/setup bench` has installed, or else the one on the path."""
    caches = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    for go in filter(None, map(shutil.which, [str(caches / "collie-build/go/bin/go"), "go"])):
        found = re.search(r"go1\.(\d+)", subprocess.check_output([go, "version"], text=True))
        if found and int(found[1]) >= 26:
            return go
    sys.exit("The twins need Go 1.26 or later. `scripts/setup bench` installs it, or says how to.")


def build(name: str, language: str, collie: str, folder: Path) -> list[str] | None:
    """The command that runs the program, or None if it is not written in this language."""
    source = PROGRAMS / name / SOURCES[language]
    if not source.exists():
        return None
    output = folder / f"{name}-{language}"
    match language:
        case "c":
            libraries = ["-Wl,--as-needed", "-lm", "-lgmp", "-ljansson"]
            run(CLANG, "-O2", "-ffp-contract=off", source, "-o", output, *libraries)
        case "collie" | "typed":
            run(collie, "compile", source, "-o", output)
        case "go":
            package = folder / f"{name}-package"
            package.mkdir()
            files = [shutil.copy(file, package) for file in (source, PROGRAMS / "common.go")]
            run(find_go(), "build", "-o", output, *files)
        case "java":
            run("javac", "-d", output, source, PROGRAMS / "Common.java")
            return ["java", "-Duser.language=en", "-cp", str(output), "Main"]
        case "node":
            return ["node", str(source)]
        case _:
            return [sys.executable, str(source)]
    return [str(output)]


def run(*command: str | Path) -> None:
    if subprocess.run(command, check=False).returncode != 0:
        sys.exit(f"failed: {' '.join(map(str, command))}")
