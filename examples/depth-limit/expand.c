/* expand FILE: prints the file with its #include lines expanded, by the library stb_include. */
#define STB_INCLUDE_IMPLEMENTATION
#define STB_INCLUDE_LINE_NONE
#include "stb_include.h"

#include <errno.h>

int main(int argc, char **argv) {
  char error[256] = "";
  if (argc != 2)
    return 2;
  char *text = stb_include_file(argv[1], "", ".", error);
  if (!text) {
    fprintf(stderr, "expand: %s\n", *error ? error : strerror(errno));
    return 1;
  }
  fputs(text, stdout);
  free(text);
  return 0;
}
