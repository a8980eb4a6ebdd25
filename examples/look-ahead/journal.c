/* journal COMMAND...: `save` stores the journal; `preview` renders it, and must store nothing. */
#include <stdio.h>
#include <string.h>

static int begin_update(void) {
  puts("truncated the journal");
  return 0;
}

/* Once an update has begun this has to follow, or the journal is lost. */
static void write_journal(void) { puts("wrote the journal"); }

static void save(void) {
  if (begin_update() != 0) {
    puts("not saved");
    return;
  }
  write_journal();
}

static void preview(void) {
  puts("rendered a preview");
  save(); /* An autosave that nobody meant to happen here. */
}

int main(int argc, char **argv) {
  setvbuf(stdout, NULL, _IOLBF, 0);
  for (int at = 1; at < argc; ++at) {
    if (strcmp(argv[at], "preview") == 0)
      preview();
    else
      save();
  }
  return 0;
}
