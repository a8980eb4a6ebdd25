#pragma once

#include "abstract/Invocation.h"
#include "controller/Manifest.h"

#include <set>

namespace caretaker::synthesis {

/// Writes C that tests the arguments and the result of one function, and keeps track of which of
/// them the hook must therefore be passed.
class Arguments {
public:
  /// What the code has at hand.
  enum class Scope : uint8_t {
    /// The arguments, as parameters.
    Call,
    /// The result too.
    Return,
    /// Only a local `r`: the controller makes the call itself.
    Insertion,
  };

  Arguments(const Program &program, FunctionId callee, Scope scope)
      : program(program), callee(callee), scope(scope) {}

  /// Whether the pattern matches, given that the rule's object is `object`.
  std::string test(const Pattern &pattern, const std::string &object = "");
  /// The slot's value as the key of an object.
  std::string key(Slot slot);

  /// The hook's parameters after its site, each with a comma before it.
  std::string parameters() const;
  HookCall hookCall(std::string symbol) const;
  /// Fails if some test used a value that a hook cannot be passed.
  llvm::Error check() const;

private:
  struct Typed {
    std::string text;
    bool isWide = false;
    bool isSigned = true;
  };

  Typed valueOf(Slot slot);
  Typed translate(const Expression &expression);
  Typed translateBinary(Expression::Kind kind, const Typed &left, const Typed &right);
  uint32_t parameterOf(Slot slot) const {
    return Invocation{Site(), callee}.parameterOf(program, slot);
  }

  const Program &program;
  FunctionId callee;
  Scope scope;
  std::set<Slot> used;
  bool usesResult = false;
  bool usesCount = false;
  const Pattern *testing = nullptr;
  std::optional<std::pair<Place, std::string>> failure;
};

} // namespace caretaker::synthesis
