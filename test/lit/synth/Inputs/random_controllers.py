"""random_controllers.py MODE FIRST COUNT [FLAG]: weaves and runs random programs.

MODE is finite, inserting or objects for programs without loops; else looping, live or monitor.
Every run must keep its rules. For safety rules, and all rules on programs without loops, the game
is also solved here by brute force: `synth` must name the same winner, and step in only where not
doing so loses. A monitor must report exactly the runs that break a rule. With the flag
--call-graph, `synth` may give up, and may step in needlessly if its summary says so."""
import os
import random
import subprocess
import sys
from collections import Counter, defaultdict
from pathlib import Path

import caret
from programs import KEYS, moves, random_program, source

# How many frames the brute-force solver lets the program open beyond those that it has.
LOOK_AHEAD = 5
# Keeps a program without loops small enough to solve by trying every run.
MOST_RUNS = 300
BROKEN = "broken"


class History:
    """Remembers the whole word, and judges it at the end."""
    start = ()

    def __init__(self, formula):
        self.formula = formula
        has_object = "(k)" in caret.text(formula)
        self.text = f"{'for k' * has_object}: {caret.text(formula)}"
        self.keys = [None, *KEYS * has_object]

    def step(self, state, event):
        return state + (event,) if event[1] in caret.names(self.formula) else state

    def is_broken_at_end(self, state):
        return not all(caret.holds(self.formula, state, key) for key in self.keys)


class Safety:
    """A rule with a monitor written by hand. Its state is a flag and the open frames."""
    start = (False, ())

    def __init__(self, rng):
        x, y = rng.sample(["a", "b", "b", "c"], 2)
        f = rng.choice(["f", "g", "h", "top"])
        self.x, self.y, self.f, self.bound = x, y, f, rng.randint(1, 3)
        self.kind = rng.choice(["inside", "until", "frame", "depth"] if x != y else ["inside"])
        self.text = {
            "inside": f": G (call {x} -> !in {f})",
            "until": f": G (return {x} -> (!call {y} W call {f}))",
            "frame": f": G ((return {x} & in {f}) -> Ga !call {y})",
            "depth": f"frames {f}: G (call {x} -> depth <= {self.bound} | !in {f})"}[self.kind]

    def step(self, state, event):
        (flag, frames), event = state, event[:2]
        if event == ("call", self.f):
            return (False, ()) if self.kind == "until" else (False, frames + (flag,))
        if event == ("return", self.f):
            return state if self.kind == "until" else (frames[-1], frames[:-1])
        if self.kind in ("inside", "depth"):
            most = 0 if self.kind == "inside" else max(self.bound - 1, 0)
            return BROKEN if event == ("call", self.x) and len(frames) > most else state
        if event == ("call", self.y) and flag:
            return BROKEN
        is_set = event == ("return", self.x) and (self.kind == "until" or bool(frames))
        return (flag or is_set, frames)

    def is_broken_at_end(self, state):
        return False


def advance(rules, states, events):
    for event in events:
        if BROKEN in states:
            break
        states = tuple(rule.step(state, event) for rule, state in zip(rules, states))
    return states


def is_broken(rules, states, rest):
    return BROKEN in states or (
        not rest and any(rule.is_broken_at_end(state) for rule, state in zip(rules, states)))


def program_wins(program, rules, states, rest):
    def depth(rest):
        return sum(one[0] == "return" for one in rest)

    start, limit = (states, rest), depth(rest) + LOOK_AHEAD
    sources, needed, todo, won = defaultdict(list), {start: 1}, [start], []
    for position in todo:
        if is_broken(rules, *position):
            won.append(position)
        elif depth(position[1]) <= limit:
            owner, options = moves(program, position[1])
            needed[position] = len(options) if owner == "eve" else 1
            for _, events, left in options:
                target = (advance(rules, position[0], events), left)
                sources[target].append(position)
                if target not in needed:
                    needed[target] = 1
                    todo.append(target)
    for position in won:
        for earlier in sources[position]:
            needed[earlier] -= 1
            if needed[earlier] == 0:
                won.append(earlier)
    return start in won


def replay(program, rules, line, is_exact, tally):
    """Follows a thread's log. Returns whether its run breaks a rule."""
    states = tuple(rule.start for rule in rules)
    rest, log = program["main" if line[0] == "M" else "worker"], line[1:]
    while rest:
        owner, options = moves(program, rest)
        option = max((one for one in options if log.startswith(one[0])), key=lambda one: one[0])
        if owner == "eve" and option is not options[0]:
            tally["interventions"] += 1
            _, events, left = options[0]
            assert not is_exact or program_wins(
                program, rules, advance(rules, states, events), left), \
                f"a needless intervention in {line}, before {log}"
        log, states, rest = log[len(option[0]):], advance(rules, states, option[1]), option[2]
    assert not log, f"{line} goes on after the end"
    return is_broken(rules, states, rest)


def random_rules(rng, mode):
    if mode == "looping" or (mode == "monitor" and rng.random() < 0.5):
        return [Safety(rng) for _ in range(rng.randint(1, 2))]
    functions = rng.sample(["a", "b", "b", "c", "f", "g", "h"], 3)
    if mode == "inserting":
        functions[1:] = ["a", "d"]
    if mode == "objects":
        functions[1:] = rng.sample(["a(k)", "b(k)", "b(k)", "c(k)"], 2)
    trigger = (rng.choice(["call", "call", "return", "in"]), rng.choice(functions))
    if rng.random() < 0.25:
        return [History(caret.random_formula(rng, functions, 3))]
    return [History(("G", ("->", trigger, caret.random_formula(rng, functions, 2))))]


def try_seed(mode, seed, tally):
    rng = random.Random(f"{mode} {seed}")
    is_finite = mode in ("finite", "inserting", "objects")
    is_exact = is_finite or mode == "looping"
    while True:  # Most random games are dull: look for one that needs a controller.
        program = random_program(rng, not is_finite, mode == "objects", mode == "inserting")
        rules = random_rules(rng, mode)
        start = tuple(rule.start for rule in rules)
        entries = [program[name] for name in ("main", "worker") if name in program]
        if is_finite and count_runs(program, program["main"], MOST_RUNS) >= MOST_RUNS:
            continue
        if not needs_control(program, rules, start, rng):
            continue
        is_lost = is_exact and any(program_wins(program, rules, start, one) for one in entries)
        if not is_exact or is_lost == (seed % 5 == 0):
            break

    text = source(program)
    Path("main.c").write_text(text.replace("pick()", "0") if mode == "monitor" else text)
    Path("rules.caret").write_text(
        "may deny call b returning -1\nmay choose pick in 0, 1\n"
        + "may insert d before call a\n" * (mode == "inserting")
        + "".join(f"rule r{number} {rule.text}\n" for number, rule in enumerate(rules)))
    done = subprocess.run(["caretaker", "synth", "-s", "rules.caret", "main.c", "-o", "gen"]
                          + ["--monitor"] * (mode == "monitor") + sys.argv[4:],
                          capture_output=True, text=True)
    allowed = [int(is_lost)] if is_exact else [0] if mode == "monitor" else [0, 1]
    if sys.argv[4:] and mode != "monitor":
        allowed = [3] if is_lost else [0, 3]
        is_exact &= "more often than needed" not in done.stdout
    assert done.returncode in allowed, f"exit {done.returncode}: {done.stdout}{done.stderr}"
    tally["lost" if done.returncode else "won"] += 1
    if done.returncode:
        return
    subprocess.run(["caretaker", "cc", "--weave", "gen", rng.choice(["-O0", "-O2"]), "-w", "main.c",
                    "harness.o", "-o", "program"], check=True)
    for run in range(20):
        ran = subprocess.run(["./program"], capture_output=True, text=True, check=True, env={
            **os.environ, "SEED": str(run), "CARETAKER_ON_VIOLATION": "log"})
        broken = [replay(program, rules, line, is_exact, tally) for line in ran.stdout.split()]
        tally["violations"] += any(broken)
        assert mode == "monitor" or not any(broken), f"run {run} breaks a rule: {ran.stdout}"
        assert any(broken) == ("is violated" in ran.stderr), f"run {run}: {ran.stdout}{ran.stderr}"


def count_runs(program, rest, most):
    todo, count = [rest], 0
    while todo and count < most:
        rest = todo.pop()
        count += not rest
        todo += [left for _, _, left in moves(program, rest)[1]]
    return count


def needs_control(program, rules, start, rng):
    """Whether some random run breaks a rule if nobody steps in."""
    for _ in range(5):
        states, rest = start, program["main"]
        for _ in range(300):
            owner, options = moves(program, rest)
            if not owner:
                break
            _, events, rest = options[0] if owner == "eve" else rng.choice(options)
            states = advance(rules, states, events)
        if is_broken(rules, states, rest):
            return True
    return False


def main():
    mode, first, count = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
    subprocess.run(["cc", "-c", Path(__file__).parent / "harness.c", "-o", "harness.o"], check=True)
    tally = Counter()
    for seed in range(first, first + count):
        try:
            try_seed(mode, seed, tally)
        except AssertionError as failure:
            sys.exit(f"{mode} {seed}: {failure}")
    print(", ".join(f"{count} {name}" for name, count in sorted(tally.items()) if count))


main()
