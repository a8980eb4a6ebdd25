"""Duktape's sandbox: the cost of checking and synthesis, and of the hooks that are woven in."""
import re
import tempfile
from collections import Counter
from pathlib import Path

from cold_check import EMIT_LLVM, TURNS
from measure import ROOT, Command, Row, caretaker, in_turns, measure
from trees import DUKTAPE, decided

SANDBOX = ROOT / "examples" / "sandbox"
INPUTS = ROOT / "bench" / "Inputs"
SOURCES = [SANDBOX / "host.c", DUKTAPE / "duktape.c"]
ROUNDS = 100_000


def instructions(folder: Path, command: Command, stdin: Path = Path("/dev/null")) -> Counter[str]:
    """Those of each function itself, counted by Callgrind: the same on a busy machine."""
    script = ('input=$1; shift; exec valgrind --tool=callgrind --compress-strings=no '
              '--callgrind-out-file=profile "$@" < "$input"')
    measure(["sh", "-c", script, "sh", stdin, *command], folder)
    counts: Counter[str] = Counter()
    function = previous = ""
    for line in (folder / "profile").read_text().splitlines():
        if line.startswith("fn="):
            function = line[3:]
        elif re.fullmatch(r"[-+*\d]+ \d+", line) and not previous.startswith("calls="):
            counts[function] += int(line.split()[1])
        previous = line
    return counts


def compilers(controller: str) -> list[Command]:
    """With the controller, then without."""
    return [[caretaker(), "cc", "--weave", controller, "-O2"], [caretaker(), "cc", "-O2"]]


def analysis_rows(folder: Path) -> list[Row]:
    peer = "clang-19 -O0 -emit-llvm"
    common: Command = ["--no-cache", "-s", SANDBOX / "sandbox.caret", *SOURCES,
                       "--", f"-I{DUKTAPE}"]
    compiled, check, synth = in_turns([
        lambda: measure([*EMIT_LLVM, f"-I{DUKTAPE}", *SOURCES], folder),
        lambda: measure([caretaker(), "check", "--format", "json", *common], folder, (1, 3)),
        lambda: measure([caretaker(), "synth", "-o", folder / "sandbox", *common], folder)], TURNS)
    form = re.findall(r"enforces .*?: (.*?) \(", synth.output)[0]
    return [Row(f"{verb}, Duktape's sandbox", cost.cpu, peer, compiled.cpu,
                note=f"{cost.mebibytes:.0f} MiB; {note}")
            for verb, cost, note in (("check", check, decided(check.output)),
                                     ("synth", synth, form))]


def engine_row(folder: Path) -> Row:
    counts = []
    for compiler in compilers("sandbox"):
        measure([*compiler, f"-I{DUKTAPE}", *SOURCES, "-lm", "-o", "engine"], folder)
        counts.append(instructions(folder, ["./engine"], INPUTS / "workload.js").total() / 1e6)
    return Row("woven Duktape", counts[0], "plain Duktape", counts[1], "M instructions",
               f"{counts[0] / counts[1] - 1:+.2%}")


def hook_row(folder: Path, form: str, is_monitor: bool) -> Row:
    """Each round of hooks.c runs each hook once."""
    source = INPUTS / "hooks.c"
    summary = measure([caretaker(), "synth", *["--monitor"] * is_monitor,
                       "-s", INPUTS / f"{form}.caret", source, "-o", "hooks"], folder).output
    assert f", a {form}" in summary, summary
    counts = []
    for compiler in compilers("hooks"):
        measure([*compiler, source, "-o", "loop"], folder)
        counts.append(instructions(folder, ["./loop", str(ROUNDS)]))
    hooks = [count // ROUNDS for name, count in counts[0].items()
             if re.match("ct_(before|enter|leave)_", name)]
    added = (counts[0].total() - counts[1].total()) / ROUNDS / len(hooks)
    kind = "monitor" if is_monitor else "controller"
    return Row(f"the costliest hook of a {kind} with a {form}", max(hooks), "the goal", 15,
               "instructions", f"{added:.1f} a hook on average, with what calling it costs")


def run() -> list[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        return [*analysis_rows(folder), engine_row(folder),
                *(hook_row(folder, form, is_monitor) for is_monitor in (False, True)
                  for form in ("counter", "stack"))]
