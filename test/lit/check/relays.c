// A callback that only runs unknown code again is not entered. These do more than that.
// RUN: expect-findings %S/Inputs/relays.caret %s -- -include %S/Inputs/common.h

//--- the-frame-is-named
void subscribe(void (*)(void)), dispatch(void);
static void guarded(void) { dispatch(); }
static void handler(void) {
  bad(); // breaks confined
}
int main(void) { subscribe(guarded); subscribe(handler); }

//--- the-frame-is-further-in
void subscribe(void (*)(void)), dispatch(void);
static void guarded(void) { dispatch(); }
static void outer(void) { guarded(); }
static void handler(void) {
  bad(); // breaks confined
}
int main(void) { subscribe(outer); subscribe(handler); }

//--- the-relay-sets-a-flag
void subscribe(void (*)(void)), dispatch(void);
static int is_inside;
static void relay(void) { is_inside = 1; dispatch(); is_inside = 0; }
static void handler(void) {
  if (is_inside)
    work(); // unknown idle
}
int main(void) { subscribe(relay); subscribe(handler); }
