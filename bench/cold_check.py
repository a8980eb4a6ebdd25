"""CPU time of `check` with the default packs and no cache, beside a compiler and two analysers."""
from functools import partial

from measure import Cost, Row, in_turns, measure
from trees import Tree, decided, small_trees

# gcc's analyser does not finish on some large files.
PATIENCE = 300
TIMED_OUT = 124
TURNS = 9
EMIT_LLVM = ["clang-19", "-w", "-O0", "-emit-llvm", "-c"]
ANALYSERS = {
    "Clang Static Analyzer": [
        "clang-19", "-w", "--analyze", "--analyzer-output", "text", "-Xclang",
        "-analyzer-checker=unix.Stream,unix.BlockInCriticalSection,alpha.unix.PthreadLock"],
    "gcc -fanalyzer": ["gcc", "-fanalyzer", "-c"],
}


def cost_of(peer: list[str], tree: Tree) -> Cost:
    """Of all files, one after another, each cut off after PATIENCE seconds."""
    costs = [measure(["timeout", str(PATIENCE), *peer, *unit.flags, unit.file, "-o", "/dev/null"],
                     unit.directory, (0, TIMED_OUT)) for unit in tree.units()]
    return Cost(sum(cost.cpu for cost in costs), sum(cost.wall for cost in costs),
                max(cost.mebibytes for cost in costs), "")


def cold_check(tree: Tree, threads: int = 1) -> Cost:
    return tree.check("--no-cache", "-j", str(threads))


def run() -> list[Row]:
    rows = []
    for tree in small_trees():
        ours, compiling = in_turns(
            [partial(cold_check, tree), partial(cost_of, EMIT_LLVM, tree)], TURNS)
        peers = {"clang-19 -O0 -emit-llvm": compiling,
                 **{name: cost_of(command, tree) for name, command in ANALYSERS.items()}}
        rows += [Row(f"cold check, {tree.name} ({tree.lines():,} lines)", ours.cpu, name, cost.cpu,
                     note=decided(ours.output)) for name, cost in peers.items()]
    return rows
