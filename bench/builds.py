"""What caretaker costs inside a build: the plugin, `cc`, extraction alone, and a re-check."""
import json
import os
import shlex
import shutil
import tempfile
from pathlib import Path

from measure import Row, caretaker, measure
from trees import Tree, decided, libiberty, small_trees

# A re-check is measured on trees of at least this many files.
MANY_FILES = 30
# Each command is timed this often, and the least counts.
REPEATS = 3


def overheads(tree: Tree) -> list[Row]:
    """The compilers take turns on each file, so that a busy machine slows them alike."""
    plugin = measure([caretaker(), "--plugin-path"]).output.strip()
    compilers = {"plain": ["clang-19", "-O2"],
                 "plugin": ["clang-19", "-O2", f"-fplugin={plugin}"],
                 "cc": [str(caretaker()), "cc", "-O2"],
                 "emit-llvm": ["clang-19", "-O0", "-emit-llvm"]}
    cpu = dict.fromkeys(compilers, 0.0)
    for unit in tree.units():
        times: dict[str, list[float]] = {name: [] for name in compilers}
        for _ in range(REPEATS):
            for name, command in compilers.items():
                times[name].append(measure([*command, "-w", *unit.flags, "-c", unit.file,
                                            "-o", "/dev/null"], unit.directory).cpu)
        for name in compilers:
            cpu[name] += min(times[name])
    models = measure([caretaker(), "model", "--summary", "--no-cache", "-p", tree.folder])
    return [Row(f"-O2 with the plugin, {tree.name}", cpu["plugin"], "clang-19 -O2", cpu["plain"]),
            Row(f"caretaker cc -O2, {tree.name}", cpu["cc"], "clang-19 -O2", cpu["plain"]),
            Row(f"models alone, {tree.name}", models.cpu, "clang-19 -O0 -emit-llvm",
                cpu["emit-llvm"])]


def recheck(tree: Tree, pack: str) -> Row:
    """The file of the median size changes. It is a copy, so the tree stays as it was."""
    def source(entry: dict[str, str]) -> Path:
        return Path(entry["directory"], entry["file"])

    with tempfile.TemporaryDirectory() as work:
        entries = sorted(tree.entries(), key=lambda entry: source(entry).stat().st_size)
        median = entries[len(entries) // 2]
        words = median.get("arguments") or shlex.split(median["command"])
        median["arguments"] = [*words, f"-I{source(median).parent}"]
        median["file"] = shutil.copy(source(median), work)
        Path(work, "compile_commands.json").write_text(json.dumps(entries))
        copy = Tree(tree.name, Path(work))
        cold, warm = [], []
        for turn in range(REPEATS):
            os.environ["CARETAKER_CACHE_DIR"] = f"{work}/cache{turn}"
            cold.append(copy.check("-s", pack).cpu)
            with open(median["file"], "a") as changed:
                changed.write(f"int added{turn}(void) {{ return 1; }}\n")
            warm.append(copy.check("-s", pack))
        del os.environ["CARETAKER_CACHE_DIR"]
    return Row(f"re-check after one change, {tree.name} ({len(entries)} files)",
               min(check.cpu for check in warm), "cold check", min(cold),
               note=f"-s {pack}: {decided(warm[-1].output)}")


def run() -> list[Row]:
    trees = small_trees()
    if all(len(tree.entries()) < MANY_FILES for tree in trees):
        trees.append(libiberty())
    rows = [row for tree in trees for row in overheads(tree)]
    plugin = [row for row in rows if "plugin" in row.work]
    rows.append(Row("-O2 with the plugin, all these trees", sum(row.ours for row in plugin),
                    "clang-19 -O2", sum(row.theirs for row in plugin)))
    # Rules that hold are proved again, so the ratio depends on the rules.
    return rows + [recheck(tree, pack) for tree in trees if len(tree.entries()) >= MANY_FILES
                   for pack in ("default", "locks")]
