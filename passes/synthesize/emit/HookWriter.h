#pragma once

#include "synthesize/emit/Placement.h"
#include "synthesize/emit/Steps.h"
#include "synthesize/emit/Words.h"

namespace caretaker::synthesis {

/// Writes the functions that a woven program calls, and records where it must call them.
class HookWriter {
public:
  HookWriter(const Controller &controller, Names &names, StepWriter &steps, Placement &placement)
      : controller(controller), index(*controller.index), names(names), steps(steps),
        placement(placement), words(controller, names, steps, placement) {}

  /// Fails if a hook would need a value that it cannot be passed.
  llvm::Error writeAll();

  std::string definitions;
  /// With comments that say where to call them.
  std::string prototypes;
  /// For the summary: "entering parse", "before 2 calls of fopen".
  std::vector<std::string> descriptions;

private:
  using Which = HookCall CallHooks::*;

  HookContext contextFor(FunctionId callee, Arguments::Scope scope, std::set<Site> sites);
  llvm::Error writeCallee(FunctionId callee);
  llvm::Error writeFrameHook(FunctionId callee, Step::Kind kind);
  /// Returns whether the hook answers every call itself.
  llvm::Expected<bool> writeDecisions(FunctionId callee, bool isAfter);
  llvm::Expected<std::string> decision(FunctionId callee, uint32_t permission,
                                       HookContext &context);
  std::string choice(FunctionId callee, uint32_t permission, HookContext &context);
  std::string reasonFor(FunctionId callee, uint32_t permission) const;
  llvm::Expected<std::string> insertion(const Permission &permission);
  llvm::Error define(FunctionId callee, Which which, const HookContext &context,
                     const std::string &body);
  void add(const std::string &signature, llvm::ArrayRef<std::string> comments,
           const std::string &body);
  std::vector<std::string> describeSites(const std::set<Site> &sites);
  void writeMark(const Hook &hook);
  void writeJumps(bool hasWords);
  void writeBeginHooks();

  const Controller &controller;
  const ProgramIndex &index;
  Names &names;
  StepWriter &steps;
  Placement &placement;
  Words words;
  /// The generated function that calls each inserted one.
  std::map<FunctionId, std::string> insertions;
};

} // namespace caretaker::synthesis
