"""How a cold `check` grows with the program and with the cores, on binutils as one database."""
from cold_check import EMIT_LLVM, cpu_of
from measure import Row
from trees import Tree, binutils, decided, tree_of

# readelf and what it needs: about a tenth of the lines.
TENTH = ("binutils/readelf.c", "binutils/dwarf.c", "binutils/elfcomm.c", "binutils/unwind-ia64.c",
         "binutils/demanguse.c", "binutils/version.c", "zlib/", "libsframe/")


def tenth_of(tree: Tree) -> Tree:
    return tree_of("readelf", [entry for entry, unit in zip(tree.entries(), tree.units())
                               if any(part in str(unit.file.resolve()) for part in TENTH)])


def run() -> list[Row]:
    whole = binutils()
    part = tenth_of(whole)
    large, small = (tree.check("--no-cache", "-j", "1") for tree in (whole, part))
    parallel = whole.check("--no-cache", "-j", "2")
    scale, small_scale = 100_000 / whole.lines(), 100_000 / part.lines()
    name, peer = f"binutils ({whole.lines():,} lines)", f"readelf ({part.lines():,} lines)"
    return [
        Row(f"cold check, {name}", large.cpu, "clang-19 -O0 -emit-llvm", cpu_of(EMIT_LLVM, whole),
            note=decided(large.output)),
        Row(f"time for 100,000 lines, {name}", large.cpu * scale, peer, small.cpu * small_scale,
            note=f"readelf: {decided(small.output)}"),
        Row(f"memory for 100,000 lines, {name}", large.mebibytes * scale, peer,
            small.mebibytes * small_scale, "MiB", f"{large.mebibytes:.0f} MiB in all"),
        Row("wall time on two cores, binutils", parallel.wall, "one core", large.wall),
    ]
