// Unknown code calls back from one frame, whichever call ran it.
// RUN: expect-findings %S/Inputs/rules.caret %s -- -include %S/Inputs/common.h

//--- the-callback-leaves-a-lock-held
void subscribe(void (*)(void));
static void take(void) { if (pthread_mutex_trylock(&m) != 0) abort(); } // breaks held
int main(void) { subscribe(take); }

//--- the-callback-jumps-out
void subscribe(void (*)(void));
static jmp_buf back;
static void leave(void) { lock(&m); longjmp(back, 1); }
int main(void) {
  if (setjmp(back)) {
    sleep(1); // breaks nap
    unlock(&m);
    return 0;
  }
  subscribe(leave);
}

//--- what-no-callback-writes-is-kept
void subscribe(void (*)(void));
static int is_ready;
static void use(void) { if (!is_ready) bad(); }
int main(void) {
  int local = 7;
  is_ready = 1;
  subscribe(use);
  if (local != 7 || !is_ready) bad();
}

//--- the-fault-is-behind-one-of-many-targets
typedef void action(void);
void subscribe(action *);
action *fetch(void);
static void quiet(void) {}
static void loud(void) { bad(); } // breaks never
static void far(void) { (rand() ? quiet : loud)(); }
#define SPARE(n) static void spare##n(void) {}
SPARE(0) SPARE(1) SPARE(2) SPARE(3) SPARE(4) SPARE(5) SPARE(6) SPARE(7)
static action *all[] = {spare0, spare1, spare2, spare3, spare4, spare5, spare6, spare7, far};
static void relay(void) { fetch()(); }
int main(void) {
  for (int i = 0; i < 9; i++) subscribe(all[i]);
  subscribe(relay);
}
