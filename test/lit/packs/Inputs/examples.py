"""examples.py PACK: checks RULE-bad.c and RULE-good.c of the working folder, for each of its rules.

The bad example must break the rule, at the line marked "finding" if there is one. The good one must
keep that rule and every default rule. A file PACK.caret stands in for the pack.
"""
import json
import subprocess
import sys
from pathlib import Path


def run(*words):
    done = subprocess.run(["caretaker", *words, "--format", "json"], capture_output=True, text=True)
    assert done.stdout, done.stderr
    return {rule["name"]: rule for rule in json.loads(done.stdout)["rules"]}


def check(file):
    header = Path(__file__).with_name("system.h")
    Path("example.c").write_text(f'#include "{header}"\n#include "{file}"\n')
    return run("check", "-s", "default", "-s", spec, "example.c")


pack = sys.argv[1]
spec = f"{pack}.caret" if Path(f"{pack}.caret").exists() else pack
defaults = run("rules", "default")
failures = []
for name in run("rules", pack):
    bad = check(f"{name}-bad.c")[name]
    lines = Path(f"{name}-bad.c").read_text().splitlines()
    marked = [number for number, line in enumerate(lines, 1) if "// finding" in line]
    found = [finding["line"] for finding in bad["findings"]]
    if bad["verdict"] != "violated" or (marked and found != marked):
        failures.append(f"{name}-bad.c: {bad['verdict']} at lines {found}, marked {marked}")
    for other, good in check(f"{name}-good.c").items():
        if (other == name or other in defaults) and good["verdict"] != "holds":
            failures.append(f"{name}-good.c: {other} is {good['verdict']} {good.get('reason', '')}")
sys.exit("\n".join(failures) or None)
