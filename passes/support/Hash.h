#pragma once

#include <llvm/ADT/Hashing.h>
#include <llvm/Support/xxhash.h>

#include <cstdint>
#include <type_traits>

namespace caretaker {

/// The same in every run and on every machine.
inline uint64_t contentHash(llvm::StringRef bytes) { return llvm::xxh3_64bits(bytes); }

/// Hashes through `hash_value`, and vectors by their elements.
struct ValueHash {
  template <class Value> size_t operator()(const Value &value) const {
    using llvm::hash_value;
    if constexpr (requires { hash_value(value); })
      return hash_value(value);
    else
      return llvm::hash_combine_range(value.begin(), value.end());
  }
};

/// Like `llvm::hash_combine`, at one multiplication for each number or id. Searches hash several
/// small records for each state, and that function took a tenth of their time.
template <class... Parts> llvm::hash_code hashOf(const Parts &...parts) {
  auto numberOf = []<class Part>(const Part &part) -> uint64_t {
    if constexpr (std::is_integral_v<Part> || std::is_enum_v<Part>)
      return static_cast<uint64_t>(part);
    else if constexpr (requires { Part(part.index()); })
      return part.index();
    else
      return ValueHash()(part);
  };
  uint64_t hash = 0;
  ((hash = ((hash << 29 | hash >> 35) ^ numberOf(parts)) * 0x9E3779B97F4A7C15U), ...);
  return hash ^ hash >> 32;
}

} // namespace caretaker
