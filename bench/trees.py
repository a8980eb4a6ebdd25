"""The C that `check` is measured on. Each tree is a folder with a compile database."""
import json
import os
import re
import shlex
import shutil
import subprocess
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable, Sequence

from measure import Cost, caretaker, measure

BINUTILS = Path("/usr/src/binutils")
DUKTAPE = Path("/usr/share/duktape")
STB = ("image", "image_write", "truetype", "vorbis")


@dataclass
class Unit:
    directory: Path
    file: Path
    # Those that decide what the file means.
    flags: list[str]


@dataclass
class Tree:
    name: str
    folder: Path

    def entries(self) -> list[dict[str, Any]]:
        entries: list[dict[str, Any]] = json.loads(
            (self.folder / "compile_commands.json").read_text())
        return entries

    def units(self) -> list[Unit]:
        units = []
        for entry in self.entries():
            words = entry.get("arguments") or shlex.split(entry["command"])
            flags = [word for before, word in zip(words, words[1:])
                     if word.startswith(("-D", "-U", "-I", "-std=", "-include", "-pthread"))
                     or before in ("-D", "-U", "-I", "-include")]
            units.append(Unit(Path(entry["directory"]), Path(entry["directory"], entry["file"]),
                              flags))
        return units

    def lines(self) -> int:
        """Of the files that are compiled, without their headers."""
        return sum(unit.file.read_bytes().count(b"\n") for unit in self.units())

    def check(self, *options: str) -> Cost:
        """CARETAKER_FLAGS may add options, such as a budget."""
        return measure([caretaker(), "check", "-p", self.folder, "--format", "json", *options,
                        *shlex.split(os.environ.get("CARETAKER_FLAGS", ""))], statuses=(0, 1, 3))


def decided(report: str) -> str:
    verdicts = Counter(rule["verdict"] for rule in json.loads(report)["rules"])
    return f"{verdicts['holds'] + verdicts['violated']} of {verdicts.total()} verdicts decided"


def workspace() -> Path:
    """Where trees are kept between runs."""
    return Path(os.environ.get("CARETAKER_BENCH_WORK", caretaker().parent.parent / "bench"))


def tree_of(name: str, entries: Sequence[object]) -> Tree:
    folder = workspace() / name
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "compile_commands.json").write_text(json.dumps(entries))
    return Tree(name, folder)


def commands(files: Iterable[Path], *flags: str) -> list[object]:
    return [{"directory": str(file.parent), "file": file.name,
             "arguments": ["cc", *flags, "-c", file.name]} for file in files]


def stb() -> Tree:
    """The libraries are headers, so each is copied to a C file."""
    files = [workspace() / "stb" / f"{name}.c" for name in STB]
    flags = [f"-DSTB_{name.upper()}_IMPLEMENTATION" for name in STB]
    tree = tree_of("stb", commands(files, *flags))
    for file in files:
        file.write_bytes(Path(f"/usr/include/stb/stb_{file.stem}.h").read_bytes())
    return tree


def duktape(keeps_lines: bool) -> Tree:
    """Without its `#line` directives, findings name lines that can be changed."""
    file = workspace() / "Duktape" / "duktape.c"
    tree = tree_of("Duktape", commands([file], f"-I{DUKTAPE}"))
    text = (DUKTAPE / file.name).read_text()
    file.write_text(text if keeps_lines else re.sub(r"(?m)^#line .*", "", text))
    return tree


def small_trees(keeps_lines: bool = True) -> list[Tree]:
    """Debian's, or else the folders in CARETAKER_TREES, which has colons between them."""
    if given := os.environ.get("CARETAKER_TREES"):
        return [Tree(Path(path).name, Path(path).resolve()) for path in given.split(":")]
    examples = Path("/usr/share/doc/zlib1g-dev/examples")
    # infcover.c needs zlib's private headers.
    return [tree_of("zlib examples", commands(sorted(set(examples.glob("*.c"))
                                                     - {examples / "infcover.c"}))),
            stb(), duktape(keeps_lines)]


def libiberty() -> Tree:
    """A library of binutils. It is built once under `bear`, which takes half a minute."""
    folder = workspace() / "libiberty"
    if not (folder / "compile_commands.json").exists():
        (folder / "source").mkdir(parents=True, exist_ok=True)
        for command in (
                ["tar", "-C", "source", "--strip-components=1", "--exclude=*/testsuite/*/*",
                 "-xf", str(next(BINUTILS.glob("binutils-*.tar.xz")))],
                ["source/libiberty/configure", "CFLAGS=-O0"],
                ["bear", "--", "make"]):
            measure(command, folder)
    return Tree("libiberty", folder)


def binutils(all_targets: bool = False) -> Tree:
    """Builds it once under `bear`, which takes a few minutes, for its generated files."""
    name = "binutils for all targets" if all_targets else "binutils"
    folder = workspace() / name.replace(" ", "-")
    if not all((folder / last).exists() for last in ("gas/as-new", "binutils/readelf")):
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        archive = next(BINUTILS.glob("binutils-*.tar.xz"))
        for command in (
                ["tar", "-C", "..", "-xf", str(archive)],
                [f"../{archive.name.removesuffix('.tar.xz')}/configure", "--disable-nls",
                 "--disable-werror", "--disable-gprofng", "--disable-gold", "--disable-plugins",
                 "--without-zstd", *["--enable-targets=all"] * all_targets, "CFLAGS=-O0"],
                ["bear", "--", "make", f"-j{os.cpu_count()}", "MAKEINFO=true", "all-binutils",
                 "all-gas"]):
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return Tree(name, folder)
