#define SIXTEEN(x) x x x x x x x x x x x x x x x x
static void bulk(void) { SIXTEEN(SIXTEEN(SIXTEEN(getpid();))) }
