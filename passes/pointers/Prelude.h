#pragma once

#include "pointers/Pointers.h"
#include "support/SourceText.h"

#include <llvm/ADT/StringMap.h>
#include <llvm/ADT/StringSet.h>

namespace caretaker::pointers {

/// A value or place in a clause of the prelude. specs/libc.prelude explains the notation.
struct Term {
  enum class Base : uint8_t {
    None,
    Argument,
    Result,
    Channel,
    New,
    Handle,
    Library,
    Errno,
    Outside,
  };
  Base base = Base::None;
  /// The argument or channel.
  uint32_t index = 0;
  /// Stands for this argument and all later ones.
  bool isRest = false;
  /// Anywhere in the array that the base points into.
  bool isWithin = false;
  /// The argument that gives the size of that array's elements.
  std::optional<uint32_t> strideArgument;
  uint8_t dereferences = 0;
};

struct Clause {
  enum class Verb : uint8_t {
    Assigns,
    Writes,
    Sets,
    Copies,
    Sends,
    Receives,
    Calls,
    Thread,
    Handler,
    AtExit,
    Recursive,
    Inherits,
  };
  Verb verb = Verb::Assigns;
  std::vector<Term> terms;
};

/// What one body-less function does.
struct Summary {
  Behaviour behaviour;
  std::vector<Clause> clauses;
  /// Leaves `errno` alone.
  bool isPure = false;
  /// May change the library's own memory.
  bool updatesLibrary = false;

  bool has(Clause::Verb verb) const {
    return llvm::any_of(clauses, [&](const Clause &clause) { return clause.verb == verb; });
  }
};

/// Summaries of body-less functions, by name.
class Prelude {
public:
  static llvm::Expected<Prelude> parse(const SourceText &source);
  /// The shipped prelude for libc.
  static const Prelude &shipped();

  /// The function's summary, or null. A name from a system header also matches without the
  /// decorations of libc and the compiler, such as `__builtin_` and `64`.
  const Summary *find(const Function &bodyless) const;
  /// Whether the library defines this global, and keeps only its own pointers in it.
  bool ownsVariable(llvm::StringRef name) const { return variables.contains(name); }
  uint32_t channelCount() const { return channels.size(); }
  std::optional<uint32_t> channel(llvm::StringRef name) const {
    return channels.contains(name) ? std::optional(channels.at(name)) : std::nullopt;
  }

private:
  friend class PreludeParser;

  std::vector<Summary> summaries;
  llvm::StringMap<uint32_t> summaryOf;
  llvm::StringMap<uint32_t> channels;
  llvm::StringSet<> variables;
};

/// Whether it is code of the program that the model lacks, rather than the system's.
inline bool isOfAnotherFile(const Function &function) {
  return !function.hasBody() && !function.isSystem && !Prelude::shipped().find(function);
}

} // namespace caretaker::pointers
