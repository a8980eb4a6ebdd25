"""Chains, and games of levels 2 and 3. We know no other solver for these, so each stands beside the
second that an example may take, or beside the same game solved by level reduction."""
import re
import tempfile
from pathlib import Path

from measure import ROOT, Row, caretaker, measure

OFTEN_A = """letters a b
initial other
accept buchi
state seen final
other -> seen on a
other -> other on b
seen -> seen on a
seen -> other on b
"""
FLIP = "G ((i1 <-> o1) <-> X p0)"
SERVE = "G (o1 -> p1) & G (i1 -> F o1)"


def eraser(rank: int) -> str:
    """Applies the backspace of this rank, and hands on the letters and the weaker backspaces."""
    kept = ["a", "b"] + [f"back{weaker}" for weaker in range(1, rank)]
    moves = [f"s -> s on {letter} push {letter}" for letter in kept]
    moves += [f"s -> s on back{rank} pop {symbol}" for symbol in kept + ["_"]]
    return "\n".join([f"letters {' '.join(kept)} back{rank}", "initial s", *moves])


def eraser_game(length: int, folder: Path) -> str:
    """Eve writes two letters a turn, and Adam may use any one backspace."""
    (folder / "often-a.aut").write_text(OFTEN_A)
    ranks = range(length - 1, 0, -1)
    for rank in ranks:
        (folder / f"erase{rank}.aut").write_text(eraser(rank))
    chain = " ".join(f"erase{rank}.aut" for rank in ranks)
    lines = ["initial first", f"win chain {chain} often-a.aut"]
    lines += ["eve first", "eve second", "adam rub"]
    for letter in "ab":
        lines += [f"first -> second on {letter}", f"second -> rub on {letter}"]
    lines += [f"rub -> first on back{rank}" for rank in ranks]
    return "\n".join(lines + ["rub -> first on b"])


def in_rounds(generator: str, formula: str) -> str:
    return f"inputs i0 i1\noutputs o0 o1\nparameter {generator}\nwin caret {formula}\n"


def as_arena(generator: str, formula: str) -> str:
    """The same game with the generator as its arena: each `emit` leads through a round."""
    text = (ROOT / "specs" / "generators" / f"{generator}.gen").read_text()
    lines = [f"win caret {formula}"]
    states = set()
    for number, line in enumerate(re.sub("#.*", "", text).splitlines()):
        move = re.match(r"(\w+) -> (\w+)(?: emit (\w+))?(.*)", line)
        if move:
            states.add(move[1])
        if not move or not move[3]:
            lines.append(line)
            continue
        lines += [f"{move[1]} -> round{number}{move[4]}", f"adam round{number}"]
        for given in "i0", "i1":
            answer = f"round{number}{given}"
            lines += [f"round{number} -> {answer}", f"eve {answer}"]
            lines += [f"{answer} -> {move[2]} on {move[3]},{given},o{bit}" for bit in (0, 1)]
    return "\n".join(lines + [f"eve {state}" for state in sorted(states)])


def solve(text: str, folder: Path) -> tuple[float, str]:
    """The time with the strategy, and the answer."""
    (folder / "bench.game").write_text(text)
    cost = measure([caretaker(), "solve", "bench.game", "--strategy", "bench.strategy"], folder)
    return cost.cpu, cost.output.splitlines()[0]


def run() -> list[Row]:
    rows = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for length in 2, 3, 4:
            time, answer = solve(eraser_game(length, folder), folder)
            work = f"solve a chain of {length} automata"
            rows.append(Row(work, time, "the target", 1, note=answer))
        for generator, level in ("powers", 2), ("squares", 2), ("factorials", 3):
            for task, formula in ("flip before", FLIP), ("serve at", SERVE):
                time, answer = solve(in_rounds(generator, formula), folder)
                reduced, other = solve(as_arena(generator, formula), folder)
                if other != answer:
                    raise RuntimeError(f"the solvers disagree on {task} the {generator}")
                rows.append(Row(f"solve '{task} the {generator}' with a parameter", time,
                                f"as an arena of level {level}", reduced, note=answer))
    return rows
