#include "store.h"

#include <stdio.h>

int main(int argc, char **argv) {
  if (argc > 2)
    return as_owner(store_erase, argv[1]) != 0;
  if (argc > 1)
    printf("%d notes\n", store_count(argv[1]));
  return 0;
}
