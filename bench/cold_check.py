"""CPU time of `check` with the default packs and no cache, beside a compiler and two analysers."""
from measure import Row, measure
from trees import Tree, decided, small_trees

# gcc's analyser does not finish on some large files.
PATIENCE = 300
TIMED_OUT = 124
EMIT_LLVM = ["clang-19", "-w", "-O0", "-emit-llvm", "-c"]
PEERS = {
    "clang-19 -O0 -emit-llvm": EMIT_LLVM,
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
        ours = tree.check("--no-cache")
        for name, peer in PEERS.items():
            rows.append(Row(f"cold check, {tree.name} ({tree.lines():,} lines)", ours.cpu, name,
                            cpu_of(peer, tree), note=decided(ours.output)))
    return rows
