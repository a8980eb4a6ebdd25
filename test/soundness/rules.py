"""Rules in two forms: as caretaker reads them, and as a test of one real run."""
from dataclasses import dataclass
from typing import Callable, NamedTuple

from generate import PROBES


class Event(NamedTuple):
    name: str
    object: int
    frames: int


Run = list[Event]


@dataclass
class Rule:
    name: str
    text: str
    is_broken_by: Callable[[Run], bool]


EVENTS = """\
event lock(m) = call pthread_mutex_lock(m)
event unlock(m) = call pthread_mutex_unlock(m)
event opened(f) = return fopen(...) = f where f != 0
event close(f) = call fclose(f)
event use(f) = call fgetc(f)
"""


def forbids(start: str, forbidden: set[str], stop: str = "") -> Callable[[Run], bool]:
    """After `start`, none of `forbidden` until `stop`. Events without an object concern all."""
    def is_broken_by(run: Run) -> bool:
        watched: set[int] = set()
        for event in run:
            is_watched = event.object in watched if event.object else bool(watched)
            if event.name in forbidden and is_watched:
                return True
            if event.name == start:
                watched.add(event.object)
            elif event.name == stop:
                watched.discard(event.object)
        return False
    return is_broken_by


def unlocks_unheld(run: Run) -> bool:
    held: set[int] = set()
    for event in run:
        if event.name == "unlock" and event.object not in held:
            return True
        if event.name in ("lock", "unlock"):
            held = held | {event.object} if event.name == "lock" else held - {event.object}
    return False


def follows(later: str, earlier: str) -> Callable[[Run], bool]:
    """Whatever their objects."""
    def is_broken_by(run: Run) -> bool:
        names = [event.name for event in run]
        return earlier in names and later in names[names.index(earlier):]
    return is_broken_by


def happens(name: str, frames: int = 0, inside: bool = False) -> Callable[[Run], bool]:
    return lambda run: any(event.name == name and bool(event.frames & frames) == inside
                           for event in run)


def rules_for(source: str, functions: int) -> list[Rule]:
    """The rules whose events the generated functions have."""
    code = source[source.index("ENTER(0)"):]
    rules = [Rule(f"probe{i}", f": G !call probe{i}", happens(f"probe{i}"))
             for i in range(PROBES) if f"probe{i}()" in code]
    rules += [Rule("order", ": G (call a -> !call b W call c)", forbids("a", {"b"}, "c")),
              Rule("answered", ": G (call a -> F call b)", forbids("a", {"end"}, "b"))]
    for i in range(1, functions):
        rules += [Rule(f"outside{i}", f": G (call a -> !in f{i})", happens("a", 1 << i, True)),
                  Rule(f"inside{i}", f": G (call b -> in f{i})", happens("b", 1 << i, False))]
    if "lock(" in code or "hold(" in code or "drop(" in code:
        rules += [
            Rule("relock", " for m: G (lock(m) -> X (!lock(m) W unlock(m)))",
                 forbids("lock", {"lock"}, "unlock")),
            Rule("released", " for m: G (lock(m) -> !end W unlock(m))",
                 forbids("lock", {"end"}, "unlock")),
            Rule("quiet", " for m: G (lock(m) -> !call c W unlock(m))",
                 forbids("lock", {"c"}, "unlock")),
            Rule("held",
                 " for m: (!unlock(m) W lock(m)) & G (unlock(m) -> X (!unlock(m) W lock(m)))",
                 unlocks_unheld)]
    if "open(" in code or "opener(" in code or "pair_of(" in code:
        rules += [
            Rule("closed", " for f from opened: G (opened(f) -> !end W close(f))",
                 forbids("open", {"end"}, "close")),
            Rule("stale", " for f from opened: G (close(f) -> X G !(use(f) | close(f)))",
                 forbids("close", {"use", "close"})),
            Rule("early", " for f from opened: G (call a -> G !use(f))", follows("use", "a")),
            Rule("calm", " for f from opened: G (close(f) -> G !call c)", follows("c", "close"))]
        if functions > 1:
            rules += [Rule("above", " for f from opened: G (use(f) -> !in f1)",
                           happens("use", 2, True))]
    return rules


def spec_of(rules: list[Rule]) -> str:
    return EVENTS + "".join(f"rule {rule.name}{rule.text}\n" for rule in rules)
