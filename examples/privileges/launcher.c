/* launcher [--port] PROGRAM ARG...: a set-user-ID launcher that forgets one path. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void drop_privileges(void) {
  if (setgid(getgid()) != 0 || setuid(getuid()) != 0)
    abort();
  puts("dropped privileges");
  fflush(stdout);
}

static void open_port(void) {
  puts("opened a privileged port");
  fflush(stdout);
}

static int launch(char **command) {
  execv(command[0], command);
  perror(command[0]);
  return 127;
}

int main(int argc, char **argv) {
  if (argc > 2 && strcmp(argv[1], "--port") == 0) {
    open_port();
    return launch(argv + 2); /* Still privileged. */
  }
  drop_privileges();
  return argc > 1 ? launch(argv + 1) : 2;
}
