#pragma once

#include <llvm/ADT/ArrayRef.h>

#include <cstdint>
#include <vector>

namespace caretaker::synthesis {

/// A deterministic visibly pushdown transducer. A missing transition is never needed, so a smaller
/// transducer may do anything there.
struct Transducer {
  static constexpr uint32_t none = UINT32_MAX;

  enum class Operation : uint8_t {
    Move,
    Push,
    Pop,
    /// A pop that shares its hook with all frames, so it can only run if its frame pushes.
    Unwind,
  };

  struct Transition {
    uint32_t from = 0;
    uint32_t letter = 0;
    Operation operation = Operation::Move;
    /// Pushed or popped. Each belongs to one group.
    uint32_t symbol = none;
    /// None if what follows does not matter, or if the transition only asks for the output.
    uint32_t to = none;
    uint32_t output = 0;
    /// The transitions that one hook, or the pair of hooks around one frame, would make.
    uint32_t group = 0;
  };

  uint32_t states = 0;
  uint32_t symbols = 0;
  /// The first becomes state 0.
  std::vector<uint32_t> initials;
  std::vector<Transition> transitions;
};

enum class StackForm : uint8_t {
  None,
  /// Symbol 0 is at the bottom and symbol 1 everywhere above, so the height tells all.
  Counter,
  Stack,
};

} // namespace caretaker::synthesis
