"""Random C programs, as nested tuples, and what they do."""

LEAVES = ["a", "b", "c"]
# The arguments of the leaves. The controller may deny `b`, and insert `d` before an "open a".
KEYS = [1, 2]


def random_program(rng, looping, has_keys=False, inserts=False):
    """`main` and `worker` call `top`, which calls f, g and h. A looping program also recurses, and
    reaches those three only through `guard`, which catches what they throw."""
    def block(depth, callees, recursive=(), extras=()):
        return tuple(statement(depth, callees, recursive, extras) for _ in range(rng.randint(1, 3)))

    def statement(depth, callees, recursive, extras):
        roll = rng.random()
        if depth and roll < 0.35:
            kind = rng.choice(["input", "input", "pick"] + ["while"] * looping)
            return (kind, block(depth - 1, callees, recursive, extras),
                    () if kind == "while" else block(depth - 1, callees, recursive, extras))
        if recursive and roll < 0.45:
            return ("input", (("call", rng.choice(recursive)),), ())
        if extras and roll > 0.92:
            return ("input", ((rng.choice(extras),),), ())
        name = rng.choice(callees if callees and roll < 0.7 else LEAVES)
        if name not in LEAVES:
            return ("call", name)
        kind = "open" if inserts and name == "a" else "call"
        return (kind, name, rng.choice(KEYS) if has_keys else 0)

    if not looping:
        order = ["main", "f", "g", "h"]
        return {name: block(1 + (rng.random() < 0.3), order[at + 1:], extras=["exit"])
                for at, name in enumerate(order)}
    low = ["f", "g", "h"]
    program = {name: block(1, low[at + 1:], low[:at + 1], ["throw"]) for at, name in enumerate(low)}
    program["guard"] = (("try", block(1, low), block(0, [])),)
    program["top"] = block(1, ["guard"], ["top"]) + (("call", "guard"),)
    program["main"] = block(1, ["top"]) + (("call", "top"),)
    program["worker"] = block(1, ["top", "guard"])
    return program


def source(program):
    def block(statements):
        return "{\n" + "".join(statement(*one) + "\n" for one in statements) + "}"

    def statement(kind, first=None, second=None):
        if kind in ("call", "open"):
            call = f"{first}({'' if second is None else second})"
            return f"say({call} == -1 ? 'D' : 'A');" if first == "b" else f"{call};"
        if kind in ("exit", "throw"):
            return "exit(0);" if kind == "exit" else "longjmp(buffer, 1);"
        if kind == "while":
            return f"while (input()) {block(first)}"
        if kind == "pick":
            return (f"if (pick()) {{ say('T'); {block(first)} }} "
                    f"else {{ say('E'); {block(second)} }}")
        condition = "input()" if kind == "input" else "!setjmp(buffer)"
        return f"if ({condition}) {block(first)} else {block(second)}"

    text = ("#include <pthread.h>\n#include <setjmp.h>\n#include <stdlib.h>\n"
            "int a(int), b(int), c(int), input(void), pick(void);\n"
            "void say(int), begin(int), report(void), f(void), g(void), h(void), top(void), "
            "guard(void);\n__thread jmp_buf buffer;\n")
    for name, body in program.items():
        if name not in ("main", "worker"):
            text += f"void {name}(void) {block(body)}\n"
    if "worker" not in program:
        return text + f"int main(void) {{ begin(0); {block(program['main'])} }}\n"
    return text + (
        f"void *worker(void *who) {{ begin((int)(long)who); {block(program['worker'])} "
        "report(); return 0; }\nint main(void) { pthread_t one, two; begin(0);\n"
        "pthread_create(&one, 0, worker, (void *)1); pthread_create(&two, 0, worker, (void *)2);\n"
        f"{block(program['main'])} pthread_join(one, 0); pthread_join(two, 0); }}\n")


def moves(program, rest):
    """`rest` is what is left to run. Returns who moves ("eve", "adam" or None at the end), and for
    each move: what the harness logs, the events, and what is left then. Doing nothing is first."""
    if not rest:
        return None, []
    (kind, *parts), rest = rest[0], rest[1:]
    if kind == "open":
        rest = (("call", *parts),) + rest
        return "eve", [("", (), rest), ("d", (("call", "d"), ("return", "d")), rest)]
    if kind == "call" and parts[0] in LEAVES:
        name = parts[0]
        events = (("call", *parts), ("return", *parts))
        if name == "b":
            return "eve", [("bA", events, rest), ("D", (), rest)]
        return "adam", [(name, events, rest)]
    if kind == "call":
        return "adam", [("", (("call", parts[0]),),
                         program[parts[0]] + (("return", parts[0]),) + rest)]
    if kind == "input":
        return "adam", [("1", (), parts[0] + rest), ("0", (), parts[1] + rest)]
    if kind == "pick":
        return "eve", [("E", (), parts[1] + rest), ("T", (), parts[0] + rest)]
    if kind == "while":
        return "adam", [("1", (), parts[0] + ((kind, *parts),) + rest), ("0", (), rest)]
    if kind == "try":
        return "adam", [("", (), parts[0] + (("catch", parts[1]),) + rest)]
    if kind == "throw":
        at = [one[0] for one in rest].index("catch")
        skipped = tuple(one for one in rest[:at] if one[0] == "return")
        return "adam", [("", skipped, rest[at][1] + rest[at + 1:])]
    return "adam", [("", ((kind, *parts),) if kind == "return" else (),
                     () if kind == "exit" else rest)]
