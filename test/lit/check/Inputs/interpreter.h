// Forty large operations, each of which may run any builtin again.
typedef void builtin(void);
extern builtin *const builtins[2];
static int is_nested;
static void dispatch(int number) { builtins[number & 1](); }
#define OPERATION(n) static void op##n(void) { bulk(); if (rand()) dispatch(rand()); }
#define TEN(each, n) each(n##0) each(n##1) each(n##2) each(n##3) each(n##4) \
                     each(n##5) each(n##6) each(n##7) each(n##8) each(n##9)
#define FORTY(each) TEN(each, 1) TEN(each, 2) TEN(each, 3) TEN(each, 4)
#define CALL(n) op##n();
FORTY(OPERATION)
static void interpret(void) { is_nested = 1; FORTY(CALL) }
int main(void) {
  dispatch(rand());
  interpret();
}
