"""The share of planted faults that the default packs report, beside the Clang Static Analyzer.

A fault is one changed line: a lock, unlock or close of the tree's own that is dropped or doubled, a
sleep after a lock, or a few faulty statements before a `return` or an assignment. It is found if
the rule meant for it then has a new finding. The trees are left as they are."""
import json
import os
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

from cold_check import ANALYSERS
from measure import Row, caretaker, measure
from trees import Tree, Unit, small_trees

FAULTS_PER_TREE = int(os.environ.get("CARETAKER_FAULTS", "20"))
SEED = int(os.environ.get("CARETAKER_SEED", "4"))
RELEASE = re.compile(r"^\s*(pthread_mutex_unlock|fclose|close)\([^;]*\);\s*$")
ACQUIRE = re.compile(r"^\s*pthread_mutex_lock\([^;]*\);\s*$")
# Only after another whole statement, so that nothing is cut off from its `if`.
STATEMENT = re.compile(r"^\s+(return\b|[\w>.-]+ = )[^;]*;\s*$")
HEADERS = "#include <pthread.h>\n#include <stdio.h>\n#include <unistd.h>\n"
STREAM = 'FILE *p_ = fopen("planted", "r");'
LOCK = "static pthread_mutex_t p_; pthread_mutex_lock(&p_);"
# The rules that dropping, and doubling, a release breaks.
RELEASE_RULES = {"pthread_mutex_unlock": ("mutex_relock mutex_leak", "mutex_unlock_unheld"),
                 "fclose": ("stream_leak", "stream_double_close"),
                 "close": ("descriptor_leak", "descriptor_double_close")}
INSERTIONS = {
    "stream_leak": f"{STREAM} if (p_ && fgetc(p_) != 'x') fclose(p_);",
    "stream_double_close":
        f"{STREAM} if (p_) {{ if (fgetc(p_) == 'x') fclose(p_); fclose(p_); }}",
    "stream_use_after_close": f"{STREAM} if (p_) {{ fclose(p_); fgetc(p_); }}",
    "mutex_relock":
        f"{LOCK} if (getpid() & 1) pthread_mutex_lock(&p_); pthread_mutex_unlock(&p_);",
}


@dataclass
class Fault:
    unit: Unit
    function: str
    line: int
    rules: str
    text: str

    def source(self) -> str:
        lines = self.unit.file.read_text(errors="replace").split("\n")
        lines[self.line - 1] = self.text
        # After the first header, which may choose the features of the others.
        at = next((i for i, line in enumerate(lines) if re.match(r'#\s*include', line)), -1) + 1
        if self.line > at:
            lines.insert(at, f"{HEADERS}#line {at + 1}")
        return "\n".join(lines)


def compiled_lines(tree: Tree) -> dict[tuple[str, int], str]:
    """The function of each line that has code."""
    functions, function = {}, ""
    for line in measure([caretaker(), "model", "-p", tree.folder]).output.splitlines():
        if start := re.match(r"function (\w+)", line):
            function = start[1]
        elif place := re.match(r"  .*# (.+):(\d+):\d+$", line):
            functions[Path(place[1]).name, int(place[2])] = function
    return functions


def candidates(tree: Tree) -> tuple[list[Fault], list[Fault]]:
    """Changes to the tree's own calls, and insertions."""
    changes, insertions = [], []
    compiled = compiled_lines(tree)
    for unit in tree.units():
        lines = unit.file.read_text(errors="replace").split("\n")
        for number, (before, line) in enumerate(zip(lines, lines[1:]), 2):
            function = compiled.get((unit.file.name, number), "")
            fault = partial(Fault, unit, function, number)
            if not function:
                continue
            if release := RELEASE.match(line):
                dropped, doubled = RELEASE_RULES[release[1]]
                changes += [fault(dropped, ";"), fault(doubled, f"{{ {line} {line} }}")]
            elif ACQUIRE.match(line):
                changes += [fault("mutex_unlock_unheld", ";"),
                            fault("mutex_relock", f"{{ {line} {line} }}"),
                            fault("mutex_sleep", f"{{ {line} sleep(1); }}")]
            elif STATEMENT.match(line) and before.rstrip().endswith(";"):
                insertions += [fault(rule, f"{{ {code} }} {line}")
                               for rule, code in INSERTIONS.items()]
    return changes, insertions


def findings(tree: Tree, rules: str) -> set[tuple[str, str, int]]:
    report = tree.check(*(f"--rule={rule}" for rule in rules.split())).output
    return {(rule["name"], Path(finding.get("file", "")).name, finding.get("line", 0))
            for rule in json.loads(report)["rules"] if rule["verdict"] == "violated"
            for finding in rule["findings"]}


def analyzer_warnings(fault: Fault, file: Path) -> Counter[str]:
    """On streams and locks, starting from the changed function only."""
    done = subprocess.run(
        [*ANALYSERS["Clang Static Analyzer"], "-Xclang", f"-analyze-function={fault.function}",
         *fault.unit.flags, f"-I{fault.unit.file.parent}", file],
        cwd=fault.unit.directory, capture_output=True, text=True, check=True)
    return Counter(re.findall(r"warning: .*\[(.*(?:Stream|Lock|Critical).*)\]", done.stderr))


def is_dead(tree: Tree, fault: Fault, folder: Path) -> bool:
    """Whether it is proved that no run gets to the line."""
    marked = replace(fault, text='{ void ct_mark(const char *); ct_mark("planted"); }')
    (folder / "dead.caret").write_text("rule dead: G !mark planted\n")
    report = planted(tree, marked, folder).check("-s", str(folder / "dead.caret")).output
    return all(rule["verdict"] == "holds" for rule in json.loads(report)["rules"])


def planted(tree: Tree, fault: Fault, folder: Path) -> Tree:
    """The tree, with a changed copy of one file."""
    file = folder / fault.unit.file.name
    file.write_text(fault.source())
    entries = [{"directory": str(unit.directory), "file": str(source),
                "arguments": ["cc", *unit.flags, f"-I{unit.file.parent}", "-c", str(source)]}
               for unit in tree.units()
               for source in [file if unit == fault.unit else unit.file]]
    (folder / "compile_commands.json").write_text(json.dumps(entries))
    return Tree(tree.name, folder)


def measure_tree(tree: Tree, folder: Path) -> Row:
    choose = random.Random(SEED).sample
    changes, insertions = candidates(tree)
    faults = choose(changes, min(len(changes), FAULTS_PER_TREE * 3 // 4))
    faults += choose(insertions, len(insertions))
    known = cache(partial(findings, tree))
    count = ours = theirs = 0
    for fault in faults:
        if count == FAULTS_PER_TREE:
            break
        found = findings(planted(tree, fault, folder), fault.rules)
        is_found = bool(found and found - known(fault.rules))
        warnings = analyzer_warnings(fault, folder / fault.unit.file.name)
        if not is_found and is_dead(tree, fault, folder):
            continue
        count += 1
        ours += is_found
        theirs += bool(warnings and warnings - analyzer_warnings(fault, fault.unit.file))
        if not is_found:
            print(f"{fault.unit.file}:{fault.line}: missed: {fault.rules}", file=sys.stderr)
    return Row(f"planted faults, {tree.name}", ours, "Clang Static Analyzer", theirs, "found",
               f"of {count}")


def run() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        return [measure_tree(tree, Path(folder)) for tree in small_trees(keeps_lines=False)]
