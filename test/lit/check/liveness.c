// Runs that never end: a loop must really be able to go on forever.
// RUN: expect-findings %S/Inputs/liveness.caret %s -- -w -Wno-implicit-function-declaration

//--- starves
int main(void) {
  for (;;) {
    request(); // breaks answered
    if (input()) respond();
  }
}

//--- every-other-turn
int main(void) { for (int odd = 0;; odd = !odd) { request(); if (odd) respond(); } }

//--- few-retries
int main(void) { for (int i = 0; i < 5; i++) request(); respond(); }

//--- any-number-of-retries
int main(void) {
  for (;;) {
    int n = input();
    for (int i = 0; i < n; i++) request();
    while (n-- > 0) request();
    respond();
  }
}

//--- endless-loop-in-a-counted-one
int main(void) {
  for (int i = 0, n = input(); i < n; i++)
    while (input()) request(); // breaks answered
  respond();
}

//--- counted-loop-in-an-endless-one
int main(void) {
  for (;;)
    for (int i = 0, n = input(); i < n; i++) request(); // breaks answered
}

//--- counter-that-does-not-matter
int main(void) {
  for (unsigned turn = 0; input(); turn++) { log_turn(turn); request(); } // breaks answered
  respond();
}

//--- silent-forever
int main(void) { request(); while (input()) {} respond(); }

//--- recursion-with-a-flag
static void visit(int again) { if (again) visit(0); }
int main(void) { visit(1); }

//--- recursion-with-a-limit
static void visit(int depth) { if (depth < 20 && input()) visit(depth + 1); }
int main(void) { visit(0); }

//--- recursion-that-counts-down
static int factorial(int n) { return n <= 1 ? 1 : n * factorial(n - 1); }
int main(void) { return factorial(input()); }

//--- recursion-that-only-counts
static void visit(int depth) { note(depth); if (input()) visit(depth + 1); } // breaks finite
int main(void) { visit(0); }

//--- recursion-on-input
struct node { struct node *left, *right; } *read_tree(void);
static void visit(struct node *n) { if (n) visit(n->left); } // breaks finite
int main(void) { visit(read_tree()); }
