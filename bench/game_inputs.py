"""Seeded generators of the games that the benchmarks solve."""
import random
from dataclasses import dataclass, field
from typing import Iterator


def random_parity_game(size: int, priorities: int, seed: int = 1) -> str:
    """Each vertex has two to five successors anywhere else."""
    rng = random.Random(seed)
    lines = [f"parity {size - 1};"]
    for vertex in range(size):
        successors = {(vertex + rng.randrange(1, size)) % size for _ in range(rng.randint(2, 5))}
        lines.append(f"{vertex} {rng.randrange(priorities)} {rng.randrange(2)} "
                     f"{','.join(map(str, successors))};")
    return "\n".join(lines) + "\n"


def banded_parity_game(size: int, priorities: int, seed: int = 1) -> str:
    """Each vertex has two or three successors nearby, so there are many small dominions."""
    rng = random.Random(seed)
    lines = [f"parity {size - 1};"]
    for vertex in range(size):
        steps = rng.sample([-40, -9, -3, -2, -1, 1, 2, 3, 9, 40], rng.randint(2, 3))
        lines.append(f"{vertex} {rng.randrange(priorities)} {rng.randrange(2)} "
                     f"{','.join(str((vertex + step) % size) for step in steps)};")
    return "\n".join(lines) + "\n"


@dataclass
class State:
    eve: bool
    priority: int
    targets: list[int] = field(default_factory=list)
    # The callee's first state, and where each of its exits returns to.
    calls: list[tuple[int, dict[int, int]]] = field(default_factory=list)


def program(functions: int, size: int, exits: int, recursive: bool, seed: int = 1) -> list[State]:
    """An arena shaped like a program. Function 0 loops forever; the others end in their exits.

    Branches go forwards, but for some loops. A recursive program may call any function.
    """
    rng = random.Random(seed)
    states = []
    for function in range(functions):
        first = function * size
        body = size - exits
        for place in range(size):
            def later() -> int:
                return first + min(place + rng.randint(1, 4), rng.randrange(body, size))

            eve = rng.random() < 0.5
            state = State(eve, rng.choice([0, 1, 2, 2, 3] if eve else [0, 2, 2, 2, 3]))
            callees = range(1 if recursive else function + 1, functions)
            if place >= body:
                state.targets = [first] if function == 0 else []
            elif place % 8 == 3 and callees:
                end = (rng.choice(callees) + 1) * size
                state.calls = [(end - size, {last: later() for last in range(end - exits, end)})]
                state.targets = [later()] if recursive else []
            else:
                loops = eve and rng.random() < 0.1
                other = first + rng.randint(0, place) if loops else later()
                state.targets = [first + place + 1, other]
                if place + exits >= body:
                    state.targets.append(first + place + exits)
            states.append(state)
    return states


def game_file(states: list[State], condition: str) -> str:
    lines = ["initial q0", f"win {condition}"]
    for number, state in enumerate(states):
        lines.append(f"{'eve' if state.eve else 'adam'} q{number} priority {state.priority}")
        lines += [f"q{number} -> q{target}" for target in state.targets]
        for entry, returns in state.calls:
            lines.append(f"q{number} -> q{entry} push R{number}")
            lines += [f"q{last} -> q{target} pop R{number}" for last, target in returns.items()]
    return "\n".join(lines) + "\n"


def all_claims_game(states: list[State], size: int, exits: int) -> Iterator[str]:
    """The lines of the PGSolver game for `stair parity min even` on a program of two functions in
    which only the first calls. Every set of the second's exits is a claim."""
    claims = 1 << exits
    callee = size + 2
    free = callee + claims * size

    def line(vertex: int, state: State, targets: list[int]) -> str:
        successors = ",".join(map(str, targets))
        return f"{vertex} {4 - state.priority} {int(not state.eve)} {successors};\n"

    calls = [(number, state.calls[0][1]) for number, state in enumerate(states) if state.calls]
    yield f"parity {free + len(calls) * claims - 1};\n"
    for number, state in enumerate(states[:size]):
        if state.calls:
            yield line(number, State(True, state.priority), list(range(free, free + claims)))
            free += claims
        else:
            yield line(number, state, state.targets)
    yield f"{size} 0 0 {size};\n{size + 1} 1 0 {size + 1};\n"
    for claim in range(claims):
        base = callee + claim * size
        for place, state in enumerate(states[size:]):
            targets = [base + target - size for target in state.targets]
            if not targets:
                targets = [size if claim >> (place - size + exits) & 1 else size + 1]
            yield line(base + place, state, targets)
    free = callee + claims * size
    for _, returns in calls:
        for claim in range(claims):
            skips = [target for bit, target in enumerate(returns.values()) if claim >> bit & 1]
            yield line(free, State(False, 4), [callee + claim * size] + skips)
            free += 1
