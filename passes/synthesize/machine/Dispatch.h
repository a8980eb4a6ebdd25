#pragma once

#include <llvm/ADT/ArrayRef.h>

#include <map>
#include <vector>

namespace caretaker::synthesis {

struct RowEntry {
  uint32_t next = 0;
  uint32_t pushed = 0;
  uint32_t output = 0;
  friend auto operator<=>(const RowEntry &, const RowEntry &) = default;
};

/// What a hook does for each popped symbol (0 if it does not pop) and state. Others do not matter.
using Row = std::map<std::pair<uint32_t, uint32_t>, RowEntry>;

/// Something that a hook can read.
enum class InputKind : uint8_t {
  /// Any value may go with any other.
  Label,
  /// Only neighbours go together, so that the code compares with bounds.
  Ordered,
  /// 0 or 1, and asked even where it does not matter: most objects give 0, and their row should
  /// do nothing.
  Selective,
};

/// Finds the row for the inputs of a hook.
struct Dispatch {
  /// Only a leaf has one.
  Row row;
  uint32_t input = 0;
  /// In the order of their least values.
  std::vector<Dispatch> branches;
  /// The values of the parent's input that lead here, ascending.
  std::vector<uint32_t> values;

  bool reads(uint32_t wanted) const;
};

/// The row for each combination of inputs that can occur.
using Cases = std::map<std::vector<uint32_t>, Row>;

/// Reads as few inputs as it can, doing without the earlier ones first.
Dispatch makeDispatch(const Cases &cases, llvm::ArrayRef<InputKind> inputs);

/// Adds `more` to the row. Returns false, and changes nothing, if they disagree.
bool mergeRow(Row &row, const Row &more);

} // namespace caretaker::synthesis
