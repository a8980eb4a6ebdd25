#pragma once

#include "abstract/Confinement.h"

#include <set>

namespace caretaker {

/// What an arena has to show of a program. All that it points to must outlive the arena.
struct Question {
  const ProgramIndex *index = nullptr;
  /// The words to produce. Those with an object all speak of `instance`.
  std::vector<const RuleWord *> watches;
  Instance instance;
  /// The first move picks one of these.
  std::vector<Entry> entries;
  /// Runs on which one of these matches are left out wherever the arena sees it.
  std::vector<const Pattern *> forbidden;
  /// Eve's moves; at most 64. An inserted function must be in the program, if only declared.
  std::vector<const Permission *> permissions;
  /// Enter every function that is, or may call, a recursive one.
  bool watchesRecursion = false;
  /// Hooks will see the pushes and pops. So whether a call pushes depends on its callee alone, or
  /// for a body-less one on its site too.
  bool isObserved = false;
  /// The program is one file of several, so a function of another file may keep what it is given.
  bool isPartial = false;

  /// Keep only the runs during which no other thread or handler writes what they read.
  bool isUndisturbed = false;
  /// An Address is taken up at any one call that has it, as if it were born there.
  bool followsOneEpisode = false;
  /// Unknown code calls back from one frame, pushed and popped by Silent steps, whichever call ran
  /// it. That takes calls plus callbacks in moves, not calls times callbacks. But the steps of
  /// those callbacks all have one call's site, until `stepsOf` gives each its own.
  bool sharesCallbacks = false;
  /// If set, the entries are its functions. Then a run need show only the objects that its entry
  /// itself confines, and a longjmp may leave the entry.
  const Confinement *confinement = nullptr;
  /// If not empty, keep only the runs that enter no large function but these.
  std::set<FunctionId> corridor;

  bool startsWithoutObject() const {
    return instance.kind == Instance::Kind::Born || followsOneEpisode;
  }
  bool isLarge() const {
    return llvm::any_of(entries, [&](Entry entry) { return index->isLarge(entry.function); });
  }
  /// Whether the object may escape to a library's caller.
  bool hasCaller() const {
    return instance.kind == Instance::Kind::Born && (index->isLibrary() || isPartial);
  }
  /// Whether the object may escape, to a caller or to another thread, and then has no `end`.
  bool followsEscape() const {
    return hasCaller() || (instance.kind == Instance::Kind::Born &&
                           watches.front()->rule().endsWhenShared && !isObserved);
  }
  /// Whether the object escapes if this call returns it: the caller is outside the program.
  bool escapesFrom(const Invocation &call) const {
    return call.cause == Cause::Entry ? followsEscape()
                                      : call.cause == Cause::Callback && hasCaller();
  }
  /// Whether the object escapes if it is given to this body-less function.
  bool escapesInto(FunctionId callee) const {
    return followsEscape() &&
           ((isPartial && index->isOfAnotherFile(callee)) ||
            (watches.front()->rule().endsWhenShared && index->behaviour(callee).startsThread));
  }
  /// Whether another thread or a handler may change what the Load reads.
  bool isShared(Site load) const { return !isUndisturbed && index->pointers().isShared(load); }
  bool isSourceShared(Site copy) const {
    return !isUndisturbed && index->pointers().isSourceShared(copy);
  }
};

} // namespace caretaker
