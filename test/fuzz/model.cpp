#include "model/Link.h"
#include "model/Print.h"
#include "model/Serialize.h"
#include "model/Validate.h"

#include <llvm/Support/raw_ostream.h>

using namespace caretaker;

/// The input is a payload, since a fuzzer would never get a checksum right.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  std::string bytes = modelEnvelope.wrap({reinterpret_cast<const char *>(data), size});
  std::optional<std::vector<UnitModel>> units =
      llvm::expectedToStdOptional(deserialize(bytes + bytes));
  if (!units)
    return 0;
  llvm::cantFail(deserialize(serialize(units->front())));
  for (Symbol &symbol : units->back().symbols)
    symbol.linkage = std::min(symbol.linkage, Linkage::Weak);
  if (std::optional<Program> program = llvm::expectedToStdOptional(link(*units, "/"))) {
    if (llvm::errorToBool(validate(*program)))
      std::abort();
    print(*program, llvm::nulls());
  }
  return 0;
}
