#!/usr/bin/env python3
"""Compares caretaker's verdicts on random programs with real runs of them.

Fails on a `holds` that a run breaks, and on a crash. Also counts the `violated` that no run
confirms, among programs whose runs could all be made."""
import argparse
import json
import signal
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Optional

from generate import Generator, Program, Statement
from rules import Event, Run, rules_for, spec_of

HERE = Path(__file__).resolve().parent
FAULTS = ("wrong holds", "crash")
# Ample for programs this small; it keeps the hopeless ones short.
BUDGET = 1_000_000
# Each function then calls more code than it takes to count as large.
PADDING = ("void work(int);\nstatic void pad(void) {" + "work(1);" * 4000
           + "}\n#define ENTER(function) pad()\n")


@dataclass
class Tester:
    caretaker: str
    compiler: str
    folder: Path
    seconds: int
    is_large: bool

    def compile(self, *arguments: object) -> None:
        subprocess.run([self.compiler, "-w", "-O0", *map(str, arguments)], cwd=self.folder,
                       check=True)

    def runs(self) -> tuple[list[Run], bool]:
        """The distinct runs of main.c, and whether they are all that it has."""
        if not (self.folder / "harness.o").exists():
            self.compile("-c", HERE / "harness.c")
        self.compile("-include", HERE / "harness.h", "main.c", "harness.o", "-o", "main")
        *lines, last = subprocess.run([self.folder / "main"], check=True, capture_output=True,
                                      text=True).stdout.splitlines()
        runs = [[Event(name, int(target), int(frames))
                 for name, target, frames in (word.split(":") for word in line.split())]
                for line in set(lines)]
        return runs, last == "exhaustive"

    def verdicts(self) -> Optional[dict[str, str]]:
        """None if caretaker fails; no verdicts if it takes too long."""
        command = ["prlimit", f"--cpu={self.seconds}:", "--core=0", self.caretaker, "check",
                   "-s", "rules.caret", "main.c", "--format", "json", "--no-cache", "-j", "1",
                   "--budget", str(BUDGET)]
        if self.is_large:
            (self.folder / "padding.h").write_text(PADDING)
            command += ["--", "-include", "padding.h"]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True)
        if done.returncode == -signal.SIGXCPU:
            return {}
        if done.returncode not in (0, 1, 3):
            return None
        return {rule["name"]: rule["verdict"] for rule in json.loads(done.stdout)["rules"]}

    def outcomes(self, program: Program, only: Optional[str] = None) -> dict[str, str]:
        """How each rule's verdict compares with the runs."""
        source = program.source()
        rules = [rule for rule in rules_for(source, len(program.bodies))
                 if only in (None, rule.name)]
        if not rules:
            return {}
        (self.folder / "main.c").write_text(source)
        (self.folder / "rules.caret").write_text(spec_of(rules))
        verdicts = self.verdicts()
        if verdicts is None:
            return {only or "": "crash"}
        runs, is_exhaustive = self.runs()
        return {rule.name: compare(verdicts.get(rule.name, "timeout"),
                                   any(map(rule.is_broken_by, runs)), is_exhaustive)
                for rule in rules}


def compare(verdict: str, is_broken: bool, is_exhaustive: bool) -> str:
    if verdict == "holds":
        return "wrong holds" if is_broken else "holds"
    if verdict != "violated" or is_broken:
        return verdict
    return "violated, by no run" if is_exhaustive else "violated, by no run tried"


def shrink(block: list[Statement], persists: Callable[[], bool]) -> None:
    """Removes each statement, or else its shell, if the outcome persists without it."""
    for index in reversed(range(len(block))):
        statement = block.pop(index)
        if persists():
            continue
        block.insert(index, statement)
        if statement.closing:
            shrink(statement.body, persists)
            block[index:index + 1] = statement.body
            if not persists():
                block[index:index + len(statement.body)] = [statement]


def keep(tester: Tester, program: Program, rule: str, outcome: str, folder: Path) -> None:
    def persists() -> bool:
        return tester.outcomes(program, rule or None).get(rule) == outcome

    for body in program.bodies:
        shrink(body, persists)
    persists()
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("main.c", "rules.caret"):
        (folder / name).write_text((tester.folder / name).read_text())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--caretaker", default="caretaker")
    parser.add_argument("--compiler", default="clang-19")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=100, help="how many programs")
    parser.add_argument("--seconds", type=int, default=300, help="of CPU time for one check")
    parser.add_argument("--large", action="store_true",
                        help="pad the programs, so that they are searched as large ones are")
    parser.add_argument("--outside", action="store_true",
                        help="give functions to unknown code, which calls and returns them")
    parser.add_argument("--owners", action="store_true",
                        help="keep streams in locals, and pass them up and down")
    parser.add_argument("--keep", type=Path, help="reduce each fault, and put it in this folder")
    parser.add_argument("--also", action="append", default=[], metavar="OUTCOME",
                        help="treat this outcome as a fault too")
    options = parser.parse_args()

    totals: Counter[str] = Counter()
    faults = (*FAULTS, *options.also)
    with tempfile.TemporaryDirectory() as folder:
        tester = Tester(options.caretaker, options.compiler, Path(folder), options.seconds,
                        options.large)
        for seed in range(options.first, options.first + options.count):
            program = Generator(seed, options.outside, options.owners).program()
            outcomes = tester.outcomes(program)
            totals.update(outcomes.values())
            found = [(rule, outcome) for rule, outcome in outcomes.items() if outcome in faults]
            for rule, outcome in found:
                print(f"seed {seed}, rule {rule}: {outcome}", flush=True)
            if found and options.keep:
                keep(tester, program, *found[0], options.keep / str(seed))
    for outcome, count in sorted(totals.items()):
        print(f"{outcome}: {count}")
    return int(any(totals[fault] for fault in faults))


if __name__ == "__main__":
    sys.exit(main())
