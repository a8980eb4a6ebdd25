#pragma once

#include "synthesize/emit/Placement.h"
#include "synthesize/emit/Steps.h"

namespace caretaker::synthesis {

/// Gives each thread, signal handler and call into a library its own word. The same function may
/// also run within a word: called by the program, called back, inserted, or at exit. Each of those
/// announces a site, by which the function's `begin` hook knows to start none.
class Words {
public:
  Words(const Controller &controller, Names &names, const StepWriter &steps, Placement &placement)
      : controller(controller), index(*controller.index), names(names), steps(steps),
        placement(placement) {}

  struct BeginHook {
    FunctionId function;
    std::string symbol;
    std::string body;
  };

  /// The site to announce before the controller calls the function.
  unsigned siteOfInsertion(FunctionId inserted);

  /// Finds the entries that need a word, once all other hooks but those for jumps are placed.
  /// Fails if a hook could not tell why one runs.
  llvm::Error placeEntries();
  bool hasEntries() const { return !entries.empty(); }
  /// Comes last, since every callback with a hook has to keep an announcement intact.
  std::vector<BeginHook> placeHooks();

private:
  /// Whether the machines keep anything that two words must not share.
  bool keepsState() const;
  bool watchesEnd() const { return steps.hooks().contains({Step::Kind::End}); }
  bool runsAtExit(FunctionId function) const;
  void announceAround(Site site);
  void announceExits();
  /// The cases in which the function runs within the current word.
  std::string casesOf(FunctionId function);

  const Controller &controller;
  const ProgramIndex &index;
  Names &names;
  const StepWriter &steps;
  Placement &placement;

  std::set<FunctionId> entries;
  /// The calls whose body-less callee may call back one of `entries`.
  std::set<Site> callingBack;
  /// If one of `entries` may run at exit: the calls that exit, and `main`.
  std::set<Site> exiting;
};

} // namespace caretaker::synthesis
