// Counters: unrolled while that helps, then widened.
// RUN: expect-findings %S/Inputs/rules.caret %s -- -include %S/Inputs/common.h

//--- first-and-last-turn
int main(void) {
  for (int i = 0; i < 10; i++) {
    if (i == 0) lock(&m);
    if (i == 9) unlock(&m);
  }
}

//--- first-turn-of-many
int main(void) {
  int n = input(), i;
  for (i = 0; i < n; i++)
    if (i == 0) lock(&m);
  if (i > 0) unlock(&m);
}

//--- runs-at-least-once
int main(void) {
  bool held = false;
  for (int i = 0; i < 3; i++)
    if (!held) { lock(&m); held = true; }
  unlock(&m);
}

//--- after-a-long-loop
int main(void) {
  for (int i = 0; i < 1000000; i++)
    if (input() == 7) exit(1);
  bad(); // breaks never
}

//--- after-a-long-loop-with-letters
int main(void) {
  for (int i = 0; i < 1000000; i++) { lock(&m); work(); unlock(&m); }
  unlock(&m); // breaks stray
}

//--- late-turn
int main(void) {
  for (int i = 0; i < 100000; i++)
    if (i == 90000) bad(); // breaks never
}

//--- turn-never-reached
int main(void) {
  for (int i = 0; i < 100000; i++)
    if (i == 200000 || i < 0) bad();
}

//--- turn-cut-off
int main(void) {
  for (int i = 0; i < 100000; i++) {
    if (i == 50000) break;
    if (i == 90000) bad(); // unknown never
  }
}

//--- array-of-locks
static pthread_mutex_t locks[4];
int main(void) {
  for (int i = 0; i < 4; i++) lock(&locks[i]);
  for (int i = 3; i >= 0; i--) unlock(&locks[i]);
}

//--- array-of-locks-one-short
static pthread_mutex_t locks[4];
int main(void) {
  for (int i = 0; i < 4; i++) lock(&locks[i]); // breaks held
  for (int i = 0; i < 3; i++) unlock(&locks[i]);
}

//--- hashed-lock
static pthread_mutex_t locks[64];
static void enter(unsigned key) { lock(&locks[key % 64]); }
static void leave(unsigned key) { unlock(&locks[key % 64]); }
int main(void) { while (input()) { unsigned key = input(); enter(key); work(); leave(key); } }
