"""CPU time of `check` with the default packs and no cache, beside a compiler and two analysers."""
from measure import Row, measure
from trees import Tree, decided, small_trees

# gcc's analyser does not finish on some large files.
PATIENCE = 300
TIMED_OUT = 124
# caretaker and the compiler take a second or so. They take turns, and the least time counts.
REPEATS = 5
EMIT_LLVM = ["clang-19", "-w", "-O0", "-emit-llvm", "-c"]
ANALYSERS = {
    "Clang Static Analyzer": [
        "clang-19", "-w", "--analyze", "--analyzer-output", "text", "-Xclang",
        "-analyzer-checker=unix.Stream,unix.BlockInCriticalSection,alpha.unix.PthreadLock"],
    "gcc -fanalyzer": ["gcc", "-fanalyzer", "-c"],
}


def cpu_of(peer: list[str], tree: Tree) -> float:
    """The sum over all files, each cut off after PATIENCE seconds."""
    return sum(measure(["timeout", str(PATIENCE), *peer, *unit.flags, unit.file, "-o", "/dev/null"],
                       unit.directory, (0, TIMED_OUT)).cpu for unit in tree.units())


def run() -> list[Row]:
    rows = []
    for tree in small_trees():
        turns = [(tree.check("--no-cache", "-j", "1"), cpu_of(EMIT_LLVM, tree))
                 for _ in range(REPEATS)]
        ours = min((check for check, _ in turns), key=lambda check: check.cpu)
        peers = {"clang-19 -O0 -emit-llvm": min(cpu for _, cpu in turns),
                 **{name: cpu_of(command, tree) for name, command in ANALYSERS.items()}}
        rows += [Row(f"cold check, {tree.name} ({tree.lines():,} lines)", ours.cpu, name, cpu,
                     note=decided(ours.output)) for name, cpu in peers.items()]
    return rows
