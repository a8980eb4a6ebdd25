#pragma once

#include "model/Model.h"
#include "support/SourceText.h"

#include <optional>

namespace caretaker {

/// A call of a generated function. It takes the site's number, then the count of the arguments if
/// `takesCount`, then the values, each as a `ct_value`.
struct HookCall {
  std::string symbol;
  /// Parameters as the callee is passed them, or -1 for the result.
  std::vector<int64_t> values;
  bool takesCount = false;

  explicit operator bool() const { return !symbol.empty(); }
};

/// The hooks around one call, in the order in which they run. Any may be absent.
struct CallHooks {
  /// Also takes a pointer to a `ct_value`, and returns an int. If that is not 0 the call and the
  /// hooks below are skipped, and the value is the result.
  HookCall before;
  HookCall enter;
  HookCall leave;
  HookCall after;
  /// `before` never returns 0, so the callee need not exist.
  bool isAlwaysReplaced = false;

  explicit operator bool() const { return before || enter || leave || after; }
};

/// Names a call within its function, the same at any -O level. Lines and columns would not do: with
/// _FORTIFY_SOURCE, optimising turns `printf` into a macro and moves the calls in its arguments.
struct SiteKey {
  /// Empty for a call through a pointer.
  std::string callee;
  /// Which of the function's calls of that callee it is, and how many there are.
  uint64_t ordinal = 0;
  uint64_t count = 0;

  friend auto operator<=>(const SiteKey &, const SiteKey &) = default;
};

/// The key of each Call instruction of the function.
std::vector<std::pair<SiteKey, InstructionId>> siteKeysOf(const Program &program, FunctionId id);

/// The hooks for a body-less function that a site may call.
struct TargetHooks {
  std::string callee;
  CallHooks hooks;
};

struct SiteHooks {
  SiteKey key;
  uint64_t number = 0;
  std::vector<TargetHooks> targets;
  /// What to tell `ct_calling` before the call.
  std::optional<uint64_t> announces;
  /// Tell it 0 after the call, as after every call through a pointer.
  bool retracts = false;
  /// The hook of a mark.
  std::string mark;
  bool isSetJump = false;
};

/// A function with a body is hooked on the inside, which also catches calls through pointers.
struct FunctionHooks {
  std::string name;
  bool isStatic = false;
  CallHooks hooks;
  /// The hook that settles which word the function runs in. `ct_finish` gets its result.
  std::string begin;
  /// Its hooks take their site from `ct_caller`; otherwise they get 0.
  bool asksCaller = false;
  /// The controller inserts calls of the function, under this name.
  std::string exportedAs;
  std::vector<SiteHooks> sites;
};

struct UnitHooks {
  std::string path;
  uint64_t digest = 0;
  /// The woven unit defines this symbol and the controller uses it.
  std::string marker;
  std::vector<FunctionHooks> functions;
};

/// Where a controller's hooks go: all that weaving needs to know.
struct Manifest {
  /// The controller defines this symbol and every woven unit uses it.
  std::string marker;
  /// The size of a `struct ct_jump`, in `size_t`s.
  uint64_t jumpWords = 0;
  /// The program has no `main`.
  bool isLibrary = false;
  /// The body-less functions that some site reaches through a pointer.
  std::vector<std::string> comparedFunctions;
  /// The body-less functions whose every call the controller answers itself.
  std::vector<std::string> replacedFunctions;
  /// The functions with a body that have a hook, or may call one that has.
  std::vector<std::string> affectedFunctions;
  std::vector<UnitHooks> units;
};

std::string printManifest(const Manifest &manifest);
llvm::Expected<Manifest> parseManifest(const SourceText &source);

} // namespace caretaker
