"""Random C programs without undefined behaviour, whose only input is `input()`."""
import random
from dataclasses import dataclass, field
from typing import Callable

FEATURES = ("widths", "loops", "endless", "pointers", "structs", "heap", "casts", "indirect",
            "callbacks", "jumps", "exits", "recursion", "locks", "streams", "pool")
PROBES = 6

PREAMBLE = """\
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifndef ENTER
#define ENTER(function)
#endif
#define EIGHT(x) x; x; x; x; x; x; x; x
int input(void);
void a(void), b(void), c(void), %(probes)s;

struct node;
typedef unsigned function(unsigned x, unsigned *p, struct node *n, unsigned depth);
struct node {
  unsigned v, w[2];
  struct node *next;
  unsigned *link;
  function *run;
  FILE *file;
  pthread_mutex_t *lock, own;
};
static function %(functions)s;
static unsigned leaf(unsigned x, unsigned *p, struct node *n, unsigned depth) { return x + 1; }
static unsigned g0, g1 = 1, table[4] = {0, 1, 2, 3}, *gp = &g0;
static pthread_mutex_t m0, m1, locks[2];
static struct node n0 = {0, {0, 1}, &n0, &g0, leaf, 0, &m0};
static struct node n1 = {1, {2, 3}, &n0, &g1, leaf, 0, &m1}, *gn = &n1;
static union { uint32_t word; uint8_t bytes[4]; uint16_t halves[2]; } pun;
static function *hook = leaf, *const hooks[2] = {leaf, f%(last)d};
static FILE *gf;
static jmp_buf *catcher;

static void *allocate(size_t size) { void *p = malloc(size); if (!p) abort(); return p; }
static struct node *copy_of(const struct node *from) {
  return memcpy(allocate(sizeof *from), from, sizeof *from);
}
static void put(int count, ...) {
  va_list list;
  va_start(list, count);
  while (count--) *va_arg(list, unsigned *) += 1;
  va_end(list);
}
static void attempt(function *f, unsigned x, unsigned *p, struct node *n, unsigned depth) {
  ENTER(31); /* Leaving it also drops the frames that longjmp skipped. */
  jmp_buf here, *outer = catcher;
  catcher = &here;
  if (!setjmp(here)) f(x, p, n, depth);
  catcher = outer;
}
static int compare(const void *left, const void *right) { g1++; c(); return 0; }
static void at_end(void) { if (g0 & 1) a(); else b(); }
static int reopen(FILE **out) { return (*out = fopen("x", "r")) != 0; }
static FILE *opener(void) { return fopen("x", "r"); }
struct pair { long count; FILE *file; };
static struct pair pair_of(void) { struct pair made = {1, fopen("x", "r")}; return made; }
static void hold(pthread_mutex_t *m) { pthread_mutex_lock(m); }
static void drop(pthread_mutex_t *m) { pthread_mutex_unlock(m); }
"""

# Then `subscribe`, `fetch` and `dispatch` of harness.c are the only unknown code.
OUTSIDE = """\
#ifndef HARNESS
void a(void) {} void b(void) {} void c(void) {} %(probes)s
int input(void) { return rand(); }
#endif
void subscribe(function *f, unsigned *p, struct node *n), dispatch(void);
function *fetch(void);
#define SPARE(name, code) \\
  static unsigned name(unsigned x, unsigned *p, struct node *n, unsigned depth) { code; return x; }
SPARE(s0, ) SPARE(s1, *p = 3) SPARE(s2, if (depth) dispatch()) SPARE(s3, ) SPARE(s4, ) SPARE(s5, )
SPARE(s6, if (depth) fetch()(x, p, n, depth - 1)) SPARE(s7, s6(x, p, n, depth)) SPARE(s8, )
static void subscribe_many(void) {
  function *all[] = {s0, s1, s2, s3, s4, s5, s6, s7, s8};
  for (int i = 0; i < 9; i++) subscribe(all[i], &g1, &n0);
}
"""


@dataclass
class Statement:
    """A line, or a block with the lines that open and close it."""
    text: str
    body: list["Statement"] = field(default_factory=list)
    closing: str = ""

    def lines(self, indent: str) -> list[str]:
        inner = [line for statement in self.body for line in statement.lines(indent + "  ")]
        return [indent + self.text] + inner + ([indent + self.closing] if self.closing else [])


@dataclass
class Program:
    """Function i may call those after it, and any with a smaller `depth`."""
    bodies: list[list[Statement]]
    has_outside: bool = False

    def source(self) -> str:
        count = len(self.bodies)
        lines = [PREAMBLE % {"probes": ", ".join(f"probe{i}(void)" for i in range(PROBES)),
                             "functions": ", ".join(f"f{i}" for i in range(count)),
                             "last": count - 1}]
        if self.has_outside:
            lines += [OUTSIDE % {"probes": " ".join(f"void probe{i}(void) {{}}"
                                                    for i in range(PROBES))}]
        for index, body in enumerate(self.bodies):
            lines += [f"static unsigned f{index}(unsigned x, unsigned *p, struct node *n, "
                      "unsigned depth) {", f"  ENTER({index});",
                      "  unsigned y = 0, z = 1, cell = 0;", "  FILE *f = 0;"]
            lines += [line for statement in body for line in statement.lines("  ")]
            lines += ["  return y;", "}"]
        setup = f"subscribe_many(); subscribe(f{count - 1}, &g0, &n1); " * self.has_outside
        return "\n".join(lines + [f"int main(void) {{ {setup}f0(input() & 1, &g1, &n0, 2); }}", ""])


class Generator:
    """Each program uses a random few of the features, so that those meet often.

    `p` and `n` may point to a caller's locals, so they are never stored."""

    def __init__(self, seed: int, has_outside: bool = False, has_owners: bool = False):
        self.random = random.Random(seed)
        self.features = set(self.random.sample(FEATURES, self.random.randint(1, 6)))
        self.features |= {"outside"} if has_outside else set()
        if has_owners:
            self.features -= {"streams", "heap", "casts", "pool", "widths", "locks"}
            self.features |= {"owners", self.random.choice(("jumps", "recursion", "exits"))}
        self.count = self.random.randint(1, 4) + has_owners
        self.function = 0
        self.names = 0

    def program(self) -> Program:
        bodies = []
        for self.function in range(self.count):
            bodies.append(self.block(2, 8 if self.function == 0 else 5))
        return Program(bodies, "outside" in self.features)

    def pick(self, *always: str, **by_feature: list[str]) -> str:
        """One of the templates that the features allow, with its {holes} filled."""
        extra = [text for name, texts in by_feature.items() if name in self.features
                 for text in texts]
        template = self.random.choice(list(always) + extra)
        holes: dict[str, Callable[[], str]] = {
            "E": self.expression, "A": self.atom, "V": self.variable, "C": self.condition,
            "P": self.pointer, "G": self.lasting_pointer, "N": self.node, "L": self.lasting_node,
            "M": self.mutex, "S": self.stream, "F": self.later_function, "K": self.constant}
        parts = template.split("$")
        return parts[0] + "".join(holes[part[0]]() + part[1:] for part in parts[1:])

    def constant(self) -> str:
        return self.pick("0u", "1u", "1u", "2u", "3u", widths=["255u", "0x80000000u", "~0u"])

    def variable(self) -> str:
        return self.pick("x", "y", "y", "z", "g0", "g1",
                         pointers=["*p", "*p", "*gp", "cell", "table[y & 3]", "table[1]"],
                         structs=["$N->v", "n->v", "$N->w[z & 1]", "n0.w[1]", "*$N->link"],
                         heap=["gn->v", "*gp"],
                         casts=["pun.word", "pun.bytes[x & 3]", "pun.halves[1]"])

    def atom(self) -> str:
        return self.pick("$V", "$V", "$K")

    def expression(self) -> str:
        operator = self.random.choice("++-&|^*")
        return self.pick("$A", "$K", f"(0u + $A) {operator} $A", "input() & 1", "($C) ? $A : $A",
                         widths=["(signed char)$A", "(unsigned char)($A + $K)", "$A / 2u",
                                 "$A % 3u", "(int)$A >> 1", "(0u + $A) << ($A & 31)", "(int)$A / 2",
                                 "((uint64_t)$A * $A) >> 32", "-(0u + $A)"])

    def condition(self) -> str:
        return self.pick("$V", "!$V", "$V == $A", "$V != $A", "$V < $A", "input() & 1", "x",
                         "$V && $V", "!$V || $V > $K",
                         widths=["(int)$V < 0", "(short)$V <= (int)$A"],
                         pointers=["$P == $P"], structs=["$N != $N"], indirect=["hook == leaf"],
                         streams=["$S"], locks=["$M == &m0"])

    def lasting_pointer(self) -> str:
        return self.pick("&g0", "&g1", pointers=["gp", "&table[x & 3]"], heap=["gp", "&gn->v"],
                         structs=["$N->link", "&$L->v", "$L->w + 1"],
                         casts=["(unsigned *)(((uintptr_t)gp | 1) - 1)", "(unsigned *)$L"])

    def pointer(self) -> str:
        return self.pick("p", "$G", pointers=["&cell", "&cell"], structs=["&n->v"])

    def lasting_node(self) -> str:
        return self.pick("(&n0)", "(&n1)", "gn", "n->next", "gn->next", casts=[
            "((struct node *)((char *)&gn->link - __builtin_offsetof(struct node, link)))"])

    def node(self) -> str:
        return self.pick("n", "$L")

    def mutex(self) -> str:
        return self.pick("&m0", "&m0", "&m1", structs=["$N->lock"], pointers=["&locks[x & 1]"],
                         heap=["&$L->own"], pool=["&$L->own"])

    def stream(self) -> str:
        return self.pick("f", "f", "gf", structs=["$N->file"], heap=["gn->file"])

    def later_function(self) -> str:
        later = [f"f{index}" for index in range(self.function + 1, self.count)]
        return self.random.choice(later or ["leaf"])

    def simple(self) -> str:
        probe = f"probe{self.random.randrange(PROBES)}();"
        anyone = f"f{self.random.randrange(self.count)}"
        return self.pick(
            "$V = $E;", "$V = $E;", "$V = $E;", "$V++;", f"if ($C) {probe}",
            f"if ($V == $K) {probe}", probe, "a();", "b();", "c();",
            "y = $F($A, $P, $N, depth);", "$F($A, $P, $N, depth);",
            "if ($C) return $A;",
            pointers=["p = $P;", "gp = $G;", "put(2, $P, $P);", "memset(table, 0, 8);"],
            structs=["n = $N;", "gn = $L;", "$N->next = $L;", "$N->link = $G;", "*$N = *$N;",
                     "{ struct node local = *$N; y = $F($A, &local.v, &local, depth) + local.v; }"],
            heap=["gn = copy_of($N);", "n = copy_of($N);", "gp = allocate(4); *gp = $K;",
                  "{ unsigned *q = calloc(2, 4); if (q) { q[x & 1] = $A; p = q; } }",
                  "{ unsigned **q = allocate(8); *q = $G; q = realloc(q, 16); if (q) gp = *q; }"],
            casts=["memmove($P, $P, sizeof(unsigned));", "((unsigned char *)$P)[x & 1] = $A;",
                   "{ unsigned *q = $G; for (int i = 0; i < 8; i++) "
                   "((char *)&gp)[i] = ((char *)&q)[i]; }"],
            indirect=[f"hook = {anyone};", f"$N->run = {anyone};",
                      "if (depth) y = hook($A, $P, $N, depth - 1);",
                      "if (depth) $N->run($A, $P, $N, depth - 1);",
                      "if (depth) hooks[$A & 1]($A, $P, $N, depth - 1);"],
            pool=["if (depth > 2) { EIGHT(EIGHT(gn = copy_of(gn))); }"] * 3,
            callbacks=["qsort(table, 2, sizeof *table, compare);"],
            outside=["subscribe($F, $G, $L);", f"subscribe({anyone}, $G, $L);",
                     *["if (depth) dispatch();",
                       "if (depth) y = fetch()($A, $P, $N, depth - 1);"] * 3],
            jumps=["attempt($F, $A, $P, $N, depth);", "attempt($F, $A, $P, $N, depth);",
                   "if (catcher && ($C)) longjmp(*catcher, 1);"],
            exits=["if ($C) exit(0);", "atexit(at_end);"],
            recursion=[f"if (depth) z = {anyone}($A, $P, $N, depth - 1);"] * 2,
            locks=["pthread_mutex_lock($M);", "drop($M);", "$N->lock = $M;"],
            streams=['$S = fopen("x", "r");', "if (f) fgetc(f);", "if (gf) { fclose(gf); gf = 0; }",
                     "$S = $S;", "if (f) fclose(f);"],
            owners=['f = fopen("x", "r");', 'n->file = fopen("x", "r");', "f = opener();",
                    "f = pair_of().file;", "if (f) fgetc(f);", "if (f) fclose(f);", "n->file = f;",
                    "if (f && ($C)) { fclose(f); f = 0; }", "if (n->file) fgetc(n->file);",
                    "if (n->file) fclose(n->file);", "if (reopen(&f)) fclose(f);",
                    *["{ struct node local = {.next = &n0, .link = &g0, .run = leaf}; "
                      "$F($A, $P, &local, depth); if (local.file) fclose(local.file); }"] * 4])

    def statement(self, nesting: int) -> Statement:
        if nesting == 0 or self.random.random() < 0.7:
            return Statement(self.simple())
        self.names += 1
        i, mutex, stream, guard = f"i{self.names}", self.mutex(), self.stream(), self.condition()
        opening, closing = self.pick(
            "if ($C) {@}", "if ($C) {@} else $V = $E;",
            "switch ($A) { case 1: $V++; case 2:@break; default: $V = $K; }",
            loops=[f"for (unsigned {i} = 0; {i} < ($A & 3); {i}++) {{@}}",
                   f"for (unsigned {i} = 0; {i} < 3; {i}++) {{ $V += {i};@if ($C) break; }}",
                   f"if ($C) goto {i}; {{@}} {i}:;"],
            endless=["while (input() & 1) {@}"],
            locks=[f"hold({mutex}); {{@}} pthread_mutex_unlock({mutex});",
                   f"if ({guard}) hold({mutex}); {{@}} if ({guard}) drop({mutex});"],
            streams=[f"if (reopen(&{stream})) {{@if ({stream}) fclose({stream}); }}"] * 2,
            owners=[f'{{ FILE *{i} = fopen("x", "r"); if ({i}) {{ fgetc({i});@fclose({i}); }} }}',
                    f'{{ FILE *{i} = ($C) ? opener() : 0; {{@}} if ({i}) fclose({i}); }}'] * 3,
        ).split("@")
        return Statement(opening + (";" if opening.endswith(":") else ""),
                         self.block(nesting - 1, 3), closing)

    def block(self, nesting: int, longest: int) -> list[Statement]:
        return [self.statement(nesting) for _ in range(self.random.randint(1, longest))]
