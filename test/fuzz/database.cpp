#include "load/CompileDatabase.h"

using namespace caretaker;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  std::string text = decodeText({reinterpret_cast<const char *>(data), size});
  // Response files are other files, and JSON can spell their mark with an escape.
  if (text.find('@') != std::string::npos || text.find("\\u0040") != std::string::npos)
    return 0;
  auto jobs = llvm::expectedToStdOptional(parseCompileDatabase({"input", text}, "/"));
  for (const CompileJob &job : jobs.value_or(std::vector<CompileJob>()))
    refusedFlags(job.flags, text);
  return 0;
}
