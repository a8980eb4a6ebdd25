"""Prints the benchmark table: run.py BUILD [NAME...]. Each module here with `run` adds its rows."""
import importlib
import os
import sys
from pathlib import Path


def main() -> None:
    os.environ["CARETAKER_BUILD"] = sys.argv[1]
    names = sys.argv[2:] or sorted(path.stem for path in Path(__file__).parent.glob("*.py"))
    print("| work | caretaker | peer | its figure | ratio | note |")
    print("| --- | --- | --- | --- | --- | --- |")
    for name in names:
        for row in getattr(importlib.import_module(name), "run", list)():
            ratio = f"{row.ours / row.theirs:.3g}" if row.theirs else ""
            print(f"| {row.work} | {row.ours:.3g} {row.unit} | {row.peer} "
                  f"| {row.theirs:.3g} {row.unit} | {ratio} | {row.note} |", flush=True)


if __name__ == "__main__":
    main()
