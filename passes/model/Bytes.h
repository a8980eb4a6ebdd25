#pragma once

#include <llvm/ADT/StringRef.h>

#include <cstdint>
#include <string>
#include <type_traits>
#include <vector>

namespace caretaker {

/// Writes numbers in 7-bit groups. It has `ByteReader`'s methods, so that one function template can
/// describe a format for both.
class ByteWriter {
public:
  static constexpr bool isReading = false;

  template <class Number> void number(const Number &value) {
    auto rest = static_cast<uint64_t>(value);
    for (; rest >= 0x80; rest >>= 7)
      bytes.push_back(static_cast<char>(rest | 0x80));
    bytes.push_back(static_cast<char>(rest));
  }
  void signedNumber(const int64_t &value) {
    number((static_cast<uint64_t>(value) << 1) ^ static_cast<uint64_t>(value >> 63));
  }
  /// Short when `value` is near `base`.
  void difference(const uint32_t &value, uint32_t base) {
    signedNumber(static_cast<int32_t>(value - base));
  }
  template <class... Flags> void flags(const Flags &...values) {
    unsigned bits = 0;
    unsigned position = 0;
    ((bits |= static_cast<unsigned>(values) << position++), ...);
    number(bits);
  }
  void text(const std::string &value) {
    number(value.size());
    bytes += value;
  }
  template <class List, class Each> void list(const List &values, Each each) {
    number(values.size());
    for (const auto &value : values)
      each(value);
  }

  std::string bytes;
};

/// Reads what `ByteWriter` wrote. After a fault it gives zeros, and `failed()` is true.
class ByteReader {
public:
  static constexpr bool isReading = true;

  explicit ByteReader(llvm::StringRef bytes) : next(bytes.begin()), end(bytes.end()) {}
  bool failed() const { return hasFailed; }
  bool isComplete() const { return !hasFailed && next == end; }

  template <class Number> void number(Number &value) {
    uint64_t wide = read();
    value = static_cast<Number>(wide);
    if (static_cast<uint64_t>(value) != wide)
      fail();
  }
  void signedNumber(int64_t &value) {
    uint64_t folded = read();
    value = static_cast<int64_t>((folded >> 1) ^ (0 - (folded & 1)));
  }
  void difference(uint32_t &value, uint32_t base) {
    int64_t offset = 0;
    signedNumber(offset);
    value = base + static_cast<uint32_t>(offset);
  }
  template <class... Flags> void flags(Flags &...values) {
    uint64_t bits = read();
    ((values = bits & 1, bits >>= 1), ...);
    if (bits != 0)
      fail();
  }
  void text(std::string &value) {
    uint64_t size = read();
    if (size > static_cast<uint64_t>(end - next))
      return fail();
    value.assign(next, size);
    next += size;
  }
  /// The list grows as elements arrive, so a false count cannot claim memory.
  template <class List, class Each> void list(List &values, Each each) {
    for (uint64_t count = read(); count > 0 && !hasFailed; --count)
      each(values.emplace_back());
  }

private:
  uint64_t read() {
    uint64_t value = 0;
    for (unsigned shift = 0; shift < 64 && next != end; shift += 7) {
      auto byte = static_cast<uint8_t>(*next++);
      value |= static_cast<uint64_t>(byte & 0x7f) << shift;
      if (byte < 0x80)
        return value;
    }
    fail();
    return 0;
  }
  void fail() {
    hasFailed = true;
    next = end;
  }

  const char *next;
  const char *end;
  bool hasFailed = false;
};

} // namespace caretaker
