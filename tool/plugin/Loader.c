/* What users pass to -fplugin. The real plugin uses Clang's C++ interface, and would crash any
 * other version of it, so this small file checks the version first and then loads it. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char here = 0;

/* LLVM before 16 cannot tell its version, and gives 0. */
static unsigned hostVersion(void) {
  unsigned major = 0;
  void (*getVersion)(unsigned *, unsigned *, unsigned *) = dlsym(RTLD_DEFAULT, "LLVMGetVersion");
  if (getVersion)
    getVersion(&major, NULL, NULL);
  return major;
}

static void refuse(const char *cause) {
  fprintf(stderr, "caretaker: error: %s\n", cause);
  _Exit(EXIT_FAILURE);
}

__attribute__((constructor)) static void load(void) {
  char text[PATH_MAX + sizeof CARETAKER_LIBRARY];
  if (hostVersion() != CARETAKER_LLVM_MAJOR) {
    snprintf(text, sizeof text,
             "this plugin was built for Clang %d, and this compiler is another; use clang-%d, or "
             "`caretaker cc`",
             CARETAKER_LLVM_MAJOR, CARETAKER_LLVM_MAJOR);
    refuse(text);
  }
  Dl_info self;
  if (!dladdr(&here, &self) || !realpath(self.dli_fname, text))
    refuse("the plugin cannot find its own folder");
  memcpy(strrchr(text, '/') + 1, CARETAKER_LIBRARY, sizeof CARETAKER_LIBRARY);
  if (!dlopen(text, RTLD_LAZY))
    refuse(dlerror());
}
