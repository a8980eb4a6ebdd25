#!/usr/bin/env python3
"""Fails if two files define a type of one name in our namespace, which links but misbehaves."""
import re
import sys
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INNER_NAMESPACE = re.compile(r"^namespace (?!caretaker \{).*?^\} // namespace", re.M | re.S)
DEFINITION = re.compile(r"^(?:class|struct|enum class) (\w+)(?: final)? (?::[^:;]|\{)", re.M)


def main() -> int:
    files_of: dict[str, list[str]] = defaultdict(list)
    for folder in ("passes", "tool"):
        for path in sorted([*(ROOT / folder).rglob("*.h"), *(ROOT / folder).rglob("*.cpp")]):
            for name in DEFINITION.findall(INNER_NAMESPACE.sub("", path.read_text())):
                files_of[name].append(str(path.relative_to(ROOT)))
    clashes = {name: files for name, files in files_of.items() if len(files) > 1}
    for name, files in clashes.items():
        print(f"error: {name} is defined in {' and '.join(files)}", file=sys.stderr)
    return 1 if clashes else 0


if __name__ == "__main__":
    sys.exit(main())
