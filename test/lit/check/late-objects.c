// A run that has no object yet is dropped once it can get none. Here it always still can.
// RUN: expect-findings %S/Inputs/rules.caret %s -- -include %S/Inputs/common.h -DPAD=
// RUN: expect-findings %S/Inputs/rules.caret %s -- -include %S/Inputs/common.h \
// RUN:   -include %S/Inputs/bulk.h -DPAD='bulk()'

//--- in-the-next-round
int main(void) {
  for (int round = 0; round < 2; round++) {
    if (round)
      fopen("a", "r"); // breaks leak
    PAD;
  }
}

//--- in-a-second-call
static int calls;
static void step(void) {
  if (calls)
    fopen("a", "r"); // breaks leak
  PAD;
  calls = 1;
}
int main(void) { step(); step(); }

//--- after-a-longjmp
static jmp_buf again;
static void retry(void) { PAD; longjmp(again, 1); }
int main(void) {
  if (setjmp(again)) {
    fopen("a", "r"); // breaks leak
    return 0;
  }
  retry();
}

//--- in-an-exit-handler
static void last(void) {
  FILE *f = fopen("a", "r");
  if (f && !fclose(f))
    fgetc(f); // breaks stale
}
int main(void) { atexit(last); PAD; exit(0); }

//--- in-a-destructor
__attribute__((destructor)) static void last(void) {
  FILE *f = fopen("a", "r");
  if (f && !fclose(f))
    fgetc(f); // breaks stale
}
int main(void) { PAD; }

//--- in-a-later-callback
static int calls;
static int compare(const void *a, const void *b) {
  if (calls)
    fopen("a", "r"); // unknown leak
  calls = 1;
  return 0;
}
int main(void) { int row[3] = {0}; PAD; qsort(row, 3, sizeof *row, compare); }

//--- after-a-recursive-call
static void walk(int depth) {
  if (depth) {
    walk(0);
    fopen("a", "r"); // breaks leak
  }
  PAD;
}
int main(void) { walk(1); }
