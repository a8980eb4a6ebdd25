#include "extract/SourceNames.h"

#include <llvm/ADT/STLExtras.h>

namespace caretaker {

std::optional<StandIn> standIn(llvm::StringRef name) {
  if (name == "_setjmp" || name == "__sigsetjmp" || name == "__xpg_basename")
    return StandIn{name.substr(name.rfind('_') + 1)};
  if (name.consume_front("__isoc99_") || name.consume_front("__isoc23_"))
    return StandIn{name};
  if (!name.consume_front("__") || !name.consume_back("_chk"))
    return std::nullopt;

  // The checking functions of _FORTIFY_SOURCE take a flag, the size of the buffer, or both.
  auto adds = [&](unsigned first, unsigned count) { return StandIn{name, first, count}; };
  llvm::StringRef plain = name.drop_front(name.starts_with("v") ? 1 : 0);
  auto isOneOf = [&](std::initializer_list<llvm::StringRef> names) {
    return llvm::is_contained(names, plain);
  };
  if (isOneOf({"printf", "wprintf"}))
    return adds(0, 1);
  if (isOneOf({"fprintf", "dprintf", "asprintf", "fwprintf", "syslog", "obstack_printf"}))
    return adds(1, 1);
  if (isOneOf({"sprintf"}))
    return adds(1, 2);
  if (isOneOf({"snprintf", "swprintf"}))
    return adds(2, 2);
  if (isOneOf({"strcpy", "stpcpy", "strcat"}))
    return adds(2, 1);
  if (isOneOf({"memcpy", "memmove", "mempcpy", "memset", "strncpy", "stpncpy", "strncat", "strlcpy",
               "strlcat"}))
    return adds(3, 1);
  if (isOneOf({"longjmp"}))
    return adds(0, 0);
  return std::nullopt;
}

} // namespace caretaker
