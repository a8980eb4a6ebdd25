#!/usr/bin/env python3
"""Edits random programs, and compares each check that uses the cache with one that does not.

The edits move no line, so only the meaning of the code can tell the cache that it is stale."""
import argparse
import os
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from differential import BUDGET, PADDING
from generate import Generator
from rules import rules_for, spec_of

EDITS = 6
# The words of a group can stand for each other.
GROUPS = (("g0", "g1"), ("0u", "1u", "2u"), ("&m0", "&m1"), ("&n0", "&n1"), ("a()", "b()", "c()"),
          ("==", "!="), ("hold(", "drop("))


def edited(source: str, choices: random.Random) -> str:
    """Replaces one word after the declarations."""
    start = source.index("static void *allocate")
    places = [(found, group) for group in GROUPS for word in group
              for found in re.compile(r"(?<!\w)" + re.escape(word)).finditer(source, start)
              if "static" not in source[source.rfind("\n", 0, found.start()):found.start()]
              or word not in GROUPS[-1]]
    found, group = choices.choice(places)
    other = choices.choice([word for word in group if word != found[0]])
    return source[:found.start()] + other + source[found.end():]


def check(caretaker: str, folder: Path, budget: int, *options: str) -> tuple[str, str]:
    """The report and the log."""
    done = subprocess.run(
        [caretaker, "check", "-s", "rules.caret", "main.c", "--format", "json", "--verbose",
         "--budget", str(budget), *options, "--", "-include", "padding.h"],
        cwd=folder, env={**os.environ, "CARETAKER_CACHE_DIR": str(folder / "cache")},
        capture_output=True, text=True)
    if done.returncode not in (0, 1, 3):
        raise RuntimeError(done.stderr)
    return done.stdout, done.stderr


def scant_budget(caretaker: str, folder: Path) -> int:
    """One that the longest search outruns, so that the cache has a doubt to keep."""
    log = check(caretaker, folder, BUDGET, "--no-cache")[1]
    return max(map(int, re.findall(r"done after (\d+)", log)), default=10) * 9 // 10


def seed_options(description: str) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--caretaker", default="caretaker")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=100, help="how many programs")
    return parser.parse_args()


def main() -> int:
    options = seed_options(__doc__)
    saved = differences = 0
    for seed in range(options.first, options.first + options.count):
        program, choices = Generator(seed).program(), random.Random(seed)
        source = program.source()
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "padding.h").write_text(PADDING if seed % 2 else "")
            (folder / "rules.caret").write_text(spec_of(rules_for(source, len(program.bodies))))
            (folder / "main.c").write_text(source)
            budget = scant_budget(options.caretaker, folder)
            for edit in range(EDITS + 1):
                report, log = check(options.caretaker, folder, budget)
                saved += (hits := log.count("from the cache"))
                if hits and report != check(options.caretaker, folder, budget, "--no-cache")[0]:
                    print(f"seed {seed}, edit {edit}: the cache changed the report", flush=True)
                    differences += 1
                source = edited(source, choices)
                (folder / "main.c").write_text(source)
    print(f"searches saved: {saved}")
    return int(differences > 0)


if __name__ == "__main__":
    sys.exit(main())
