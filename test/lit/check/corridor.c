// Most of an interpreter only leads to its dispatcher. The search starts without that part, and
// must come back to it for what the shortest way does not show.
// DEFINE: %{flags} = -include %S/Inputs/common.h -include %S/Inputs/bulk.h \
// DEFINE:   -include %S/Inputs/interpreter.h
// RUN: expect-findings %S/Inputs/rules.caret %s -- %{flags}

// A doubt that no other way would settle ends the search there.
// RUN: rm -rf %t && split-file %s %t
// RUN: mv %t/lost-in-an-array %t/lost.c
// RUN: exits 3 caretaker check -s %S/Inputs/rules.caret --rule stale --no-cache -v %t/lost.c \
// RUN:   -- %{flags} 2>&1 | FileCheck %s
// CHECK: at first only 4 functions are searched
// CHECK: done after {{[0-9]?[0-9]?[0-9]?[0-9]}} steps
// CHECK: it is not known which object is meant

//--- fault-on-the-shortest-way
static void first(void) {}
static void second(void) { bad(); } // breaks never
builtin *const builtins[2] = {first, second};

//--- fault-on-a-longer-way
static void first(void) {}
static void second(void) { if (is_nested) bad(); } // breaks never
builtin *const builtins[2] = {first, second};

//--- fault-that-takes-two-dispatches
static void first(void) {}
static void second(void) { pthread_mutex_lock(&m); } // breaks relock held
builtin *const builtins[2] = {first, second};

//--- no-fault
static void first(void) {}
static void second(void) { if (is_nested > 1) bad(); }
builtin *const builtins[2] = {first, second};

//--- lost-in-an-array
static FILE *files[8];
static void first(void) { files[rand() & 7] = fopen("a", "r"); } // breaks leak
static void second(void) { fclose(files[rand() & 7]); fgetc(files[rand() & 7]); } // unknown stale
builtin *const builtins[2] = {first, second};
