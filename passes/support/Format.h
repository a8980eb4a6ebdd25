#pragma once

#include <fmt/format.h>
#include <llvm/ADT/StringRef.h>

/// Lets fmt print LLVM's strings.
template <> struct fmt::formatter<llvm::StringRef> : fmt::formatter<fmt::string_view> {
  auto format(llvm::StringRef text, fmt::format_context &context) const {
    return fmt::formatter<fmt::string_view>::format({text.data(), text.size()}, context);
  }
};
