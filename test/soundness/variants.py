#!/usr/bin/env python3
"""Builds a random program and an edit of it as variants, and compares one check of both with a
check of each. An edit in code that no run reaches lets them be checked as one."""
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from differential import BUDGET
from generate import Generator
from recheck import edited, seed_options
from rules import rules_for, spec_of

MAIN = "int inner(void);\nint main(void) { return inner(); }\n"
RANK = ("holds", "unknown", "violated")


def check(caretaker: str, folder: Path, *variants: int) -> tuple[list[str], bool]:
    """The verdicts, and whether a variant was left to another."""
    commands = ["cc -c main.c"]
    commands += [f"cc -Dmain=inner -DEDITED={variant} -c part.c" for variant in variants]
    (folder / "compile_commands.json").write_text(json.dumps(
        [{"directory": str(folder), "file": command.split()[-1], "command": command}
         for command in commands]))
    done = subprocess.run([caretaker, "check", "-s", "rules.caret", "-p", ".", "--format", "json",
                           "--no-cache", "--verbose", "--budget", str(BUDGET)],
                          cwd=folder, capture_output=True, text=True)
    if done.returncode not in (0, 1, 3):
        raise RuntimeError(done.stderr)
    return [rule["verdict"] for rule in json.loads(done.stdout)["rules"]], "runs as" in done.stderr


def main() -> int:
    options = seed_options(__doc__)
    merged = differences = 0
    for seed in range(options.first, options.first + options.count):
        program, choices = Generator(seed).program(), random.Random(seed)
        source = other = program.source()
        for _ in range(1 + seed % 4):
            other = edited(other, choices)
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "rules.caret").write_text(spec_of(rules_for(source, len(program.bodies))))
            (folder / "main.c").write_text(MAIN)
            (folder / "part.c").write_text(
                f"#if EDITED\n#line 1\n{other}\n#else\n#line 1\n{source}\n#endif\n")
            both, is_merged = check(options.caretaker, folder, 0, 1)
            each = [check(options.caretaker, folder, variant)[0] for variant in (0, 1)]
        merged += is_merged
        if both != [max(pair, key=RANK.index) for pair in zip(*each)]:
            print(f"seed {seed}: the verdicts on both are not the worse of those on each")
            differences += 1
    print(f"checked as one: {merged}")
    return int(differences > 0)


if __name__ == "__main__":
    sys.exit(main())
