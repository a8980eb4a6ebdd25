#include "store.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

int store_count(const char *path) {
  FILE *file = fopen(path, "r");
  if (!file)
    return -1;
  int notes = 0;
  for (int c = getc(file); c != EOF; c = getc(file)) {
    if (c == 0)
      return -1;
    notes += c == '\n';
  }
  fclose(file);
  return notes;
}

int store_erase(const char *path) { return remove(path); }

int as_owner(int (*action)(const char *), const char *path) {
  struct stat folder;
  return stat(".", &folder) == 0 && folder.st_uid == getuid() ? action(path) : -1;
}
