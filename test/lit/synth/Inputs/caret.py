"""CARET on a run that ends, straight from its definition. A formula is a tuple (operator, ...).
An atom's function may be written `f(k)`, where k is the rule's object."""

UNARY = ["!", "X", "F", "G", "Xa", "Fa", "Ga", "Xc", "Fc", "Gc", "Y", "O", "H"]
BINARY = ["&", "|", "->", "U", "W", "Ua", "Wa", "Uc", "S"]


def random_formula(rng, functions, height):
    if height == 0 or rng.random() < 0.15:
        return (rng.choice(["call", "call", "return", "in"]), rng.choice(functions))
    operator = rng.choice(UNARY if rng.random() < 0.5 else BINARY)
    return (operator, *(random_formula(rng, functions, height - 1)
                        for _ in range(1 if operator in UNARY else 2)))


def text(formula):
    operator, *operands = formula
    if isinstance(operands[0], str):
        return f"{operator} {operands[0]}"
    if len(operands) == 1:
        return f"{operator} ({text(operands[0])})"
    return f"({text(operands[0])}) {operator} ({text(operands[1])})"


def names(formula):
    return {name for part in formula[1:]
            for name in ([part.removesuffix("(k)")] if isinstance(part, str) else names(part))}


def holds(formula, run, key=None):
    """`run` is a list of ("call" | "return", function), with the argument if there is one."""
    word = [event for event in run if event[1] in names(formula)] + [("end", "")] * 8
    last = len(word) - 1
    after = [min(at + 1, last) for at in range(len(word))]
    abstract, caller, opened = [None] * len(word), [None] * len(word), []
    for at, (kind, *_) in enumerate(word):
        if kind == "return":
            abstract[opened.pop()] = at
        caller[at] = opened[-1] if opened else None
        if kind == "call":
            opened.append(at)
        elif word[after[at]][0] != "return":
            abstract[at] = after[at]
    before = [None, *range(last)]
    everywhere = [True] * len(word)

    def negate(truths):
        return [not truth for truth in truths]

    def until(path, left, right):
        def from_position(at):
            while at is not None and not right[at] and left[at] and path[at] != at:
                at = path[at]
            return at is not None and right[at]
        return [from_position(at) for at in range(len(word))]

    def truths(formula):
        operator, *operands = formula
        if operator == "in":
            return truths(("Xc", ("Fc", ("call", operands[0]))))
        if operator in ("call", "return"):
            name, has_key, _ = operands[0].partition("(k)")
            return [event == (operator, name, key) if has_key else event[:2] == formula
                    for event in word]
        right = truths(operands[-1])
        left = truths(operands[0]) if len(operands) == 2 else everywhere
        path = (before if operator in "YOHS" else
                {"a": abstract, "c": caller}.get(operator[-1], after))
        if operator in ("!", "&", "|", "->"):
            return [{"!": not y, "&": x and y, "|": x or y, "->": y or not x}[operator]
                    for x, y in zip(left, right)]
        if operator[0] in "XY":
            return [at is not None and right[at] for at in path]
        if operator[0] in "GH":
            return negate(until(path, left, negate(right)))
        if operator[0] == "W":
            neither = [not x and not y for x, y in zip(left, right)]
            return negate(until(path, negate(right), neither))
        return until(path, left, right)

    return truths(formula)[0]
