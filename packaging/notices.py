"""Writes the packages' `copyright`: the notices of everything that is inside `collie`.

Usage: python3 packaging/notices.py MUSL_COPYRIGHT_FILE
"""

import json
import platform
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NOTICE_FILE = re.compile(r"LICEN[CS]E|COPYING|COPYRIGHT|NOTICE|UNLICENSE", re.IGNORECASE)
# gmp-mpfr-sys carries these sources too, but does not build them.
NOT_BUILT = re.compile(r"/(mpfr|mpc)-[0-9][^/]*/|/(tests?|benches|examples|doc)/")
DEBIAN_PACKAGES = {"LLVM and lld": "llvm-22-dev", "zlib": "zlib1g-dev", "Zstandard": "libzstd-dev"}


@dataclass(frozen=True)
class Part:
    title: str
    texts: list[str]


def cargo(*arguments: str) -> str:
    return subprocess.run(
        ["cargo", *arguments, "--locked"], cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def crates(manifest: str, package: str) -> Iterator[Part]:
    """The crates of others that are linked into a package: not its macros or build tools."""
    choice = ["--manifest-path", manifest]
    edges = ["--edges", "normal,no-proc-macro", "--prefix", "none"]
    tree = cargo("tree", *choice, "--package", package, *edges)
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    host = f"{platform.machine()}-unknown-linux-gnu"
    metadata = json.loads(
        cargo("metadata", *choice, "--format-version=1", "--filter-platform", host)
    )
    for crate in sorted(metadata["packages"], key=lambda crate: (crate["name"], crate["version"])):
        if crate["source"] and (crate["name"], f"v{crate['version']}") in linked:
            folder = Path(crate["manifest_path"]).parent
            texts = [
                path.read_text(errors="replace")
                for path in sorted(folder.rglob("*"))
                if path.is_file()
                and NOTICE_FILE.match(path.name)
                and not NOT_BUILT.search(f"/{path.relative_to(folder)}")
            ]
            authors = f", by {', '.join(crate['authors'])}" if crate["authors"] else ""
            yield Part(f"{crate['name']} {crate['version']} ({crate['license']}){authors}", texts)


def main() -> None:
    [musl] = sys.argv[1:]
    sections = {
        "In the programs that collie builds": [
            Part("musl", [Path(musl).read_text()]),
            *crates("runtime-c-abi/Cargo.toml", "collie-runtime"),
        ],
        "In collie alone": [
            *(
                Part(title, [Path(f"/usr/share/doc/{package}/copyright").read_text()])
                for title, package in DEBIAN_PACKAGES.items()
            ),
            *crates("Cargo.toml", "collie"),
        ],
    }
    print((ROOT / "packaging/copyright").read_text())
    # Many crates have the same text, which is given once.
    numbers: dict[str, int] = {}
    for heading, parts in sections.items():
        print(f"\n{heading}\n{'=' * len(heading)}\n")
        for part in parts:
            own = {numbers.setdefault(text.strip(), len(numbers) + 1) for text in part.texts}
            print(part.title, *(f"[{number}]" for number in sorted(own)))
    for text, number in numbers.items():
        print(f"\n\n[{number}] {'=' * 70}\n\n{text}")


if __name__ == "__main__":
    main()
