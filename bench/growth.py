"""How a cold `check` grows with the program and with the cores, on binutils as one database."""
from dataclasses import dataclass
from functools import partial
from typing import Callable

from cold_check import EMIT_LLVM, cold_check, cost_of
from measure import Cost, Row, in_turns, mean_of
from trees import Tree, binutils, decided, libiberty, tree_of

TURNS = 3
# libiberty has a ninth of the lines. These files have a seventh, and include fewer headers.
READELF = ("binutils/readelf.c", "binutils/dwarf.c", "binutils/elfcomm.c", "binutils/unwind-ia64.c",
           "binutils/demanguse.c", "binutils/version.c", "zlib/", "libsframe/")


def readelf_of(tree: Tree) -> Tree:
    return tree_of("readelf", [entry for entry, unit in zip(tree.entries(), tree.units())
                               if any(part in str(unit.file.resolve()) for part in READELF)])


@dataclass
class Checked:
    """A cold check on one core, and the compiler's time on the same tree."""
    name: str
    lines: int
    cost: Cost
    compiling: float

    @classmethod
    def of(cls, tree: Tree, cost: Cost, compiling: Cost) -> "Checked":
        return cls(f"{tree.name} ({tree.lines():,} lines)", tree.lines(), cost, compiling.cpu)

    def scaled(self, amount: float) -> float:
        return amount * 100_000 / self.lines


def jobs_for(tree: Tree, runs: int = 1) -> list[Callable[[], Cost]]:
    return [partial(mean_of, job, runs)
            for job in (partial(cold_check, tree), partial(cost_of, EMIT_LLVM, tree))]


def total(tree: Checked) -> Row:
    return Row(f"cold check, {tree.name}", tree.cost.cpu, "clang-19 -O0 -emit-llvm", tree.compiling,
               note=f"{decided(tree.cost.output)}, {tree.cost.mebibytes:.0f} MiB")


def by_line(large: Checked, small: Checked) -> list[Row]:
    """Lines leave out headers, so the compiler's own growth is noted."""
    compiler = large.scaled(large.compiling) / small.scaled(small.compiling)
    return [Row(f"time for 100,000 lines, {large.name}", large.scaled(large.cost.cpu), small.name,
                small.scaled(small.cost.cpu), note=f"emit-llvm's ratio: {compiler:.2f}"),
            Row(f"memory for 100,000 lines, {large.name}", large.scaled(large.cost.mebibytes),
                small.name, small.scaled(small.cost.mebibytes), "MiB")]


def run() -> list[Row]:
    tree, all_targets = binutils(), binutils(all_targets=True)
    trees = (readelf_of(tree), libiberty(), tree)
    # Trees that are compared take turns too.
    jobs = [job for each in trees for job in jobs_for(each, tree.lines() // each.lines())]
    on_two, *costs = in_turns([partial(cold_check, tree, 2), *jobs], TURNS)
    readelf, library, whole = map(Checked.of, trees, costs[::2], costs[1::2])
    largest = Checked.of(all_targets, *in_turns(jobs_for(all_targets), 1))
    return [*map(total, (readelf, library, whole, largest)),
            *by_line(whole, library), *by_line(whole, readelf), *by_line(largest, whole),
            Row("wall time on two cores, binutils", on_two.wall, "one core", whole.cost.wall)]
