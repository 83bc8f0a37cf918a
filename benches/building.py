"""Builds, edits and runs whole applications, side by side with their twins in Go."""

import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from .languages import find_go
from .measure import Measurement, compare, measure
from .report import table

APPLICATIONS = Path(__file__).parent / "applications"


@dataclass(frozen=True)
class Edit:
    """Adds a line to one function. `{}` in it stands for a number that differs each time."""

    path: str
    after: str
    line: str

    def apply(self, folder: Path, count: int) -> None:
        file = folder / self.path
        before, anchor, rest = file.read_text().partition(f"{self.after}\n")
        assert anchor, f"{file} lacks the line {self.after}"
        file.write_text(f"{before}{anchor}{self.line.format(1_000_000 + count)}\n{rest}")


@dataclass(frozen=True)
class Application:
    """A folder of `applications/`. Its fields are command lines, which run in that folder."""

    name: str
    # Together they print `expected.txt`.
    checks: tuple[str, ...]
    workload: str
    # It takes no time, so that only getting to the result counts.
    idle: str
    edits: tuple[Edit, Edit]


TABLES = "-t tables/customers.csv -t tables/orders.csv -t tables/products.csv -t parts.jsonl"
SUITE = [
    Application(
        "query",
        (
            "--demo 2000",
            "--demo 400 --explain",
            "--demo 400 --write-demo tables",
            f"{TABLES} --file tour.sql -f csv",
            f"{TABLES} --file tour.sql -f json",
        ),
        "--demo 200000",
        "--help",
        (
            Edit(
                "collie/plan/planner.collie",
                "private Relation body(Query query) {",
                'if (query.offset == {}) print("edited");',
            ),
            Edit(
                "go/plan/planner.go",
                "func (p planner) body(query *sql.Query) Relation {",
                'if query.Offset == {} {{ println("edited") }}',
            ),
        ),
    ),
    Application(
        "plant",
        (
            "bicycles.plant --runs 2 --compare --set plant.days=30",
            "bicycles.plant --check --format csv",
            "bicycles.plant --only money,log --format markdown --set plant.days=9",
            "bicycles.plant --only crews --format json --set plant.days=9",
        ),
        "bicycles.plant --runs 4 --compare",
        "bicycles.plant --check",
        (
            Edit(
                "collie/sim/simulation.collie",
                "private none deliver(Job job) {",
                'if (job.priority == {}) print("edited");',
            ),
            Edit(
                "go/sim/simulation.go",
                "func (s *Simulation) deliver(j *job) {",
                'if j.priority == {} {{ println("edited") }}',
            ),
        ),
    ),
]


class Workspace:
    """A copy of an application that can be edited, with a cache of its own for `collie`."""

    def __init__(self, application: Application, collie: str, folder: Path) -> None:
        self.application = application
        self.collie = str(Path(collie).resolve()) if "/" in collie else collie
        self.folder = shutil.copytree(APPLICATIONS / application.name, folder / application.name)
        self.cache = folder / f"{application.name}-cache"
        self.edit_count = 0

    def command(self, *words: str, within: str = "") -> list[str]:
        return ["env", f"--chdir={self.folder / within}", *words]

    def run_collie(self, line: str, within: str = "") -> Measurement:
        words = [f"XDG_CACHE_HOME={self.cache}", self.collie, *line.split()]
        return measure(self.command(*words, within=within))

    def compile(self, level: str) -> Measurement:
        return self.run_collie(f"compile {level} collie/main.collie -o by-collie")

    def build_twin(self) -> Measurement:
        return measure(self.command(find_go(), "build", "-o", "../by-go", within="go"))

    def edit(self) -> None:
        self.edit_count += 1
        for edit in self.application.edits:
            edit.apply(self.folder, self.edit_count)

    def check(self, language: str) -> None:
        lines = (self.command(f"./by-{language}", *it.split()) for it in self.application.checks)
        output = "".join(measure(line).output for line in lines)
        if output != (self.folder / "expected.txt").read_text():
            sys.exit(f"{self.application.name}: {language} does not print expected.txt")

    def build_round(self) -> dict[str, Measurement]:
        """Builds from an empty cache, lets each command fill it, and repeats each after an edit."""
        commands = {
            "run": lambda: self.run_collie(f"run collie/main.collie {self.application.idle}"),
            "test": lambda: self.run_collie("test", within="collie"),
            "again": lambda: self.compile("-O2"),
            "go": self.build_twin,
        }
        shutil.rmtree(self.cache, ignore_errors=True)
        results = {"cold": self.compile("-O2")}
        for name in ("run", "test", "go"):
            commands[name]()
        self.edit()
        return results | {name: command() for name, command in commands.items()}

    def race(self, runs: int) -> dict[str, Measurement]:
        arguments = self.application.workload.split()
        best = compare(
            {it: self.command(f"./by-{it}", *arguments) for it in ("collie", "go")}, runs
        )
        if best["collie"].output != best["go"].output:
            sys.exit(f"{self.application.name}: the twins print different results")
        return best


def check_outputs(collie: str, folder: Path, has_twins: bool) -> str:
    """Only what is quick: each application's own tests, its output at `-O0`, and that edits apply."""
    for application in SUITE:
        workspace = Workspace(application, collie, folder)
        workspace.edit()
        workspace.compile("-O0")
        workspace.check("collie")
        workspace.run_collie("test -O0", within="collie")
        if has_twins:
            workspace.build_twin()
            workspace.check("go")
    return table(["Application", "Output"], [[each.name, "as expected"] for each in SUITE])


def against_go(collie: str, folder: Path, runs: int) -> str:
    rows = []
    for application in SUITE:
        workspace = Workspace(application, collie, folder)
        rounds = [workspace.build_round() for _ in range(runs)]
        workspace.check("collie")
        workspace.check("go")
        wall = {name: min(each[name].seconds for each in rounds) for name in rounds[0]}
        cpu = {name: min(each[name].cpu_seconds for each in rounds) for name in rounds[0]}
        ours, twin = workspace.race(runs).values()
        figures = {
            "cold `-O2`, CPU s": (cpu["cold"], cpu["go"]),
            "`run` after an edit, wall s": (wall["run"], wall["go"]),
            "`test` after an edit, wall s": (wall["test"], wall["go"]),
            "`-O2` after an edit, wall s": (wall["again"], wall["go"]),
            "`-O2` after an edit, CPU s": (cpu["again"], cpu["go"]),
            "running, wall s": (ours.seconds, twin.seconds),
            "running, CPU s": (ours.cpu_seconds, twin.cpu_seconds),
            "running, peak MB": (ours.kilobytes / 1024, twin.kilobytes / 1024),
        }
        rows += [
            [f"`{application.name}`: {task}", f"{go:.2f}", f"{own:.2f}", f"{own / go:.2f}"]
            for task, (own, go) in figures.items()
        ]
    return table(["Task", "Go", "Collie", "Ratio"], rows)
