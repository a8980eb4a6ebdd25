"""The game solvers. OINK names Oink's program, and OINK_GAMES a folder of more .pg files; the rows
that need them are left out without them."""
import os
import signal
import tempfile
from pathlib import Path

import game_inputs
from measure import Command, Cost, Row, best, caretaker, measure

STAIR = "stair parity min even"
# Seconds of CPU time after which Oink is stopped.
PATIENCE = 15


def winners(solution: Path) -> list[str]:
    rows = (line.rstrip(";").split() for line in solution.read_text().splitlines()[1:])
    return [row[1] for row in sorted(rows, key=lambda row: int(row[0]))]


def beside_oink(oink: str, work: str, game: Path, folder: Path) -> Row:
    ours = best([caretaker(), "solve", game, "--solution", folder / "ours"])
    (folder / "theirs").unlink(missing_ok=True)
    command: Command = ["prlimit", f"--cpu={PATIENCE}", oink, game, folder / "theirs"]
    theirs = measure(command, statuses=(0, -signal.SIGKILL, -signal.SIGXCPU))
    if not (folder / "theirs").exists():
        return Row(f"solve {work}", ours.cpu, "Oink", theirs.cpu, note="Oink was stopped")
    if winners(folder / "ours") != winners(folder / "theirs"):
        raise RuntimeError(f"the solvers disagree on {work}")
    if theirs.cpu < 3 * ours.cpu:
        theirs = best(command)
    return Row(f"solve {work}", ours.cpu, "Oink", theirs.cpu)


def parity_rows(oink: str, folder: Path) -> list[Row]:
    rows = []
    game = folder / "game.pg"
    for size in 10**4, 10**5, 10**6:
        for kind, generate, priorities in [("random", game_inputs.random_parity_game, 10),
                                           ("random", game_inputs.random_parity_game, size),
                                           ("banded", game_inputs.banded_parity_game, 100)]:
            game.write_text(generate(size, priorities))
            work = f"a {kind} parity game, {size} vertices, {priorities} priorities"
            rows.append(beside_oink(oink, work, game, folder))
    if "OINK_GAMES" in os.environ:
        for path in sorted(Path(os.environ["OINK_GAMES"]).glob("*.pg")):
            rows.append(beside_oink(oink, path.name, path, folder))
    return rows


def solve(text: str, folder: Path) -> Cost:
    (folder / "arena.game").write_text(text)
    return best([caretaker(), "solve", folder / "arena.game"])


def beside_all_claims(folder: Path) -> Row:
    # On a smaller arena most of our time goes into starting the process.
    size, exits = 1500, 12
    states = game_inputs.program(2, size, exits, recursive=False)
    ours = solve(game_inputs.game_file(states, STAIR), folder)
    with (folder / "claims.pg").open("w") as out:
        out.writelines(game_inputs.all_claims_game(states, size, exits))
    theirs = best([caretaker(), "solve", folder / "claims.pg"], runs=1)
    if ours.output.splitlines()[0] != theirs.output.splitlines()[0]:
        raise RuntimeError("the game of all claims has another winner")
    return Row(f"solve a pushdown game of {len(states)} states with {exits} exits", ours.cpu,
               "the game of all claims", theirs.cpu,
               note="the peer reads its game from a file, and checks no strategy")


def recursive_rows(folder: Path) -> list[Row]:
    small, large = (game_inputs.program(count, 50, 3, recursive=True) for count in (200, 2000))
    rows = []
    for condition in STAIR, "parity min even", "bounded":
        tenth, whole = (solve(game_inputs.game_file(states, condition), folder)
                        for states in (small, large))
        rows.append(Row(f"solve a recursive arena of {len(large)} states, {condition}", whole.cpu,
                        "a tenth of the states", tenth.cpu, note=f"{whole.mebibytes:.0f} MiB"))
    return rows


def start_up(folder: Path) -> Row:
    ours = solve("initial q\nwin bounded\neve q\nq -> q\n", folder)
    return Row("start solve", ours.cpu * 1000, "true", best(["true"]).cpu * 1000, "ms")


def run() -> list[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rows = [start_up(folder), beside_all_claims(folder)] + recursive_rows(folder)
        return rows + (parity_rows(os.environ["OINK"], folder) if "OINK" in os.environ else [])
