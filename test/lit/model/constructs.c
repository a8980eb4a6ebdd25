// RUN: caretaker model %s | FileCheck %s
#include <setjmp.h>
#include <stdarg.h>
#include <stdatomic.h>

void use(int);
jmp_buf buffer;

// CHECK: constructor early
// CHECK-NEXT: constructor placed
// CHECK-NEXT: constructor late
// CHECK-NEXT: destructor second
// CHECK-NEXT: destructor first
__attribute__((constructor)) static void late(void) {}
__attribute__((constructor(101))) static void early(void) {}
static void placed(void) {}
__attribute__((used, section(".init_array.200"))) static void (*placing)(void) = placed;
__attribute__((destructor)) static void first(void) {}
__attribute__((destructor)) static void second(void) {}

// CHECK: struct entry [24] 0 8 16[]
// CHECK: global @table [48] (entry) "\01{{(\\00)+}}\FE\FF" {8: use} {32: @buffer+8}
struct entry { short key; void *address; char name[4]; } table[] = {{1, use}, {-2, (char *)buffer + 8}};

// CHECK-LABEL: function second_return
// Only the local that changes between setjmp and longjmp stays in memory.
// CHECK: [[CHANGED:%[0-9]+]]:ptr = alloca
// CHECK-NOT: alloca
// CHECK: [[RESULT:%[0-9]+]]:32 = call setjmp
// CHECK: ne [[RESULT]], 0
// CHECK: call use, %0
// CHECK: load [4] [[CHANGED]]
void second_return(int steady) {
  int changed = 0;
  int result = setjmp(buffer);
  if (result) {
    use(steady);
    use(changed);
  }
  changed = 1;
  use(0);
}

// CHECK-LABEL: function computed_goto
// CHECK: phi ^{{[0-9]+}}, 4096, ^{{[0-9]+}}, 8192
// CHECK: switch %{{[0-9]+}}, ^{{[0-9]+}}, 8192, ^
void computed_goto(int which) {
  void *target = which ? &&one : &&two;
  goto *target;
one:
  use(1);
two:
  use(2);
}

// CHECK-LABEL: function assembly
// CHECK: asm %0
// CHECK-NEXT: jump ^{{[0-9]+}}, ^{{[0-9]+}}
void assembly(int *cell) {
  __asm__ goto("" : : "r"(cell) : "memory" : away);
  use(1);
away:
  use(2);
}

// CHECK-LABEL: function exchange
// CHECK: [[OLD:%[0-9]+]]:32 = volatile load [4] %0
// CHECK-NEXT: [[NEW:%[0-9]+]]:32 = opaque [[OLD]], 1
// CHECK-NEXT: volatile store [4] %0, [[NEW]]
// CHECK: return [[OLD]]
int exchange(atomic_int *counter) { return atomic_fetch_add(counter, 1); }

// CHECK-LABEL: function by_value(ptr, u64, u64, ptr, i8) -> _ exported arguments at 1,3,4
// CHECK: [[COPY:%[0-9]+]]:ptr = alloca [24]
// CHECK-NEXT: copymemory [[COPY]], %3, 24
struct pair { long first, second; };
struct entry by_value(struct pair pair, struct entry entry, signed char key) {
  entry.key = key + pair.second;
  return entry;
}

// CHECK-LABEL: function variadic
// CHECK: vastart
// CHECK: copymemory {{.*}}, 24
// CHECK: [[WHOLE:%[0-9]+]] = load [24] @table
// CHECK: call variadic, 0, [[WHOLE]]
void variadic(int count, ...) {
  va_list list, copy;
  va_start(list, count);
  va_copy(copy, list);
  variadic(0, table[0]);
}

// CHECK-LABEL: function weak_and_indirect
// CHECK: select ?, optional, 0
// CHECK: call optional
// CHECK: [[POINTER:%[0-9]+]]:ptr = copy use
// CHECK: call [[POINTER]], 1
void optional(void) __attribute__((weak));
void weak_and_indirect(void) {
  if (optional)
    optional();
  void (*pointer)(int) = use;
  pointer(1);
}

// What the model does not compute with is unknown.
// CHECK-LABEL: function wide
// CHECK: [[TEST:%[0-9]+]]:1 = opaque
// CHECK: branch [[TEST]]
void wide(double real, __int128 *huge) {
  if (real > 0)
    use(*huge >> 70);
}

// Rules see both names of an alias, and what an ifunc resolves to.
// CHECK-LABEL: function other_name
// CHECK: call computed_goto, %0
void other_name(int) __attribute__((alias("computed_goto")));
// CHECK-LABEL: function resolved
// CHECK: [[TARGET:%[0-9]+]]:ptr = call resolver
// CHECK: [[CALLEE:%[0-9]+]]:ptr = copy [[TARGET]]
// CHECK: call [[CALLEE]], %0
static void *resolver(void) { return use; }
void resolved(int) __attribute__((ifunc("resolver")));
