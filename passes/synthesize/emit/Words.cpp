#include "synthesize/emit/Words.h"

#include "support/Format.h"

namespace caretaker::synthesis {

bool Words::keepsState() const {
  return watchesEnd() || steps.depthCount() > 0 || steps.schedules().size() > 0 ||
         steps.keepsFrames() || llvm::any_of(controller.machines, [](const Machine &machine) {
           return machine.states > 1 || machine.form != StackForm::None || machine.hasObjects();
         });
}

bool Words::runsAtExit(FunctionId function) const {
  return llvm::is_contained(index.program().destructors, function) ||
         llvm::any_of(index.pointers().exitHandlers(), [&](const auto &registration) {
           auto [site, handler] = registration;
           return handler == function;
         });
}

unsigned Words::siteOfInsertion(FunctionId inserted) {
  bool isEntry = llvm::any_of(index.entries(), [&](Entry entry) {
    return entry.function == inserted && entry.kind != Entry::Kind::Main;
  });
  return isEntry && keepsState() ? names.numberOf({inserted, InstructionId()}) : 0;
}

void Words::announceAround(Site site) {
  SiteHooks &hooks = placement.at(site);
  hooks.announces = names.numberOf(site);
  hooks.retracts = true;
}

void Words::announceExits() {
  for (FunctionId callee : index.reachable())
    if (!index.function(callee).hasBody() && index.endings(callee).has(Endings::Flow::Exits))
      for (const Invocation &call : index.invocations(callee))
        if (call.cause == Cause::Instruction) {
          exiting.insert(call.site);
          announceAround(call.site);
        }
  for (Entry entry : index.entries())
    if (entry.kind == Entry::Kind::Main) {
      exiting.insert({entry.function, InstructionId()});
      placement.announceCallsOf(entry.function);
    }
}

llvm::Error Words::placeEntries() {
  if (!keepsState())
    return llvm::Error::success();
  std::set<FunctionId> reachesHook = placement.functionsReachingHooks();
  bool hasMain = false;
  for (Entry entry : index.entries()) {
    hasMain |= entry.kind == Entry::Kind::Main;
    if (entry.kind != Entry::Kind::Main && index.function(entry.function).hasBody() &&
        (watchesEnd() || reachesHook.contains(entry.function)))
      entries.insert(entry.function);
  }
  for (FunctionId entry : entries) {
    if (hasMain && llvm::is_contained(index.program().constructors, entry))
      return llvm::make_error<Undecided>(
          fmt::format("'{}' is both a constructor and an entry, which its hooks cannot tell apart; "
                      "wrap it in another function for one of the two",
                      index.function(entry).name));
    for (const Invocation &call : index.invocations(entry)) {
      if (call.cause == Cause::Instruction)
        placement.announceCallsOf(entry);
      else if (call.cause == Cause::Callback)
        callingBack.insert(call.site);
    }
  }
  for (Site site : callingBack)
    announceAround(site);
  if (llvm::any_of(entries, [&](FunctionId entry) { return runsAtExit(entry); }))
    announceExits();
  return llvm::Error::success();
}

std::string Words::casesOf(FunctionId function) {
  std::set<unsigned> own;
  std::set<unsigned> outside;
  for (const Invocation &call : index.invocations(function)) {
    if (call.cause == Cause::Instruction)
      own.insert(names.numberOf(call.site));
    else if (call.cause == Cause::Callback && callingBack.contains(call.site))
      outside.insert(names.numberOf(call.site));
    else if (call.cause == Cause::Inserted && entries.contains(function))
      outside.insert(siteOfInsertion(function));
  }
  if (runsAtExit(function))
    for (Site site : exiting)
      outside.insert(names.numberOf(site));

  std::string ownCases;
  std::string outsideCases;
  std::string eitherCases;
  for (unsigned number : own)
    (outside.contains(number) ? eitherCases : ownCases) += fmt::format("case {}:\n", number);
  for (unsigned number : outside)
    if (!own.contains(number))
      outsideCases += fmt::format("case {}:\n", number);

  std::string text;
  if (!ownCases.empty() &&
      (entries.contains(function) || exiting.contains({function, InstructionId()})))
    text += ownCases + "  return 0; /* the program's own call */\n";
  if (!outsideCases.empty())
    text += outsideCases + "  return ct_called_back();\n";
  if (!eitherCases.empty()) { // A pointer that may also hold a body-less function.
    placement.inside(function).asksCaller = true;
    text += eitherCases + "  return CT_THEN_SITE + (int)ct_now.site;\n";
  }
  return text.empty() ? text : fmt::format("switch (ct_now.site) {{\n{}}}\n", text);
}

std::vector<Words::BeginHook> Words::placeHooks() {
  std::set<FunctionId> functions = entries;
  for (FunctionId id : placement.functionsReachingHooks()) {
    bool isCalledBack = llvm::any_of(index.invocations(id), [&](const Invocation &call) {
      return call.cause == Cause::Callback && callingBack.contains(call.site);
    });
    if (isCalledBack || (!exiting.empty() && runsAtExit(id)) ||
        exiting.contains({id, InstructionId()}))
      functions.insert(id);
  }

  std::vector<BeginHook> hooks;
  for (FunctionId id : functions) {
    Site itself{id, InstructionId()};
    std::string body = casesOf(id);
    if (entries.contains(id)) {
      std::vector<uint32_t> states;
      for (const Machine &machine : controller.machines)
        states.push_back(machine.initialStates.contains(id) ? machine.initialStates.at(id) : 0);
      body = fmt::format("static const ct_cell states[] = {{{}}};\n{}"
                         "return ct_begin_word(states, {});\n",
                         fmt::join(states, ", "), body, names.numberOf(itself));
    } else if (exiting.contains(itself)) {
      body += fmt::format("return CT_THEN_SITE + {}; /* exit handlers follow */\n",
                          names.numberOf(itself));
    } else {
      body += "return 0;\n";
    }
    hooks.push_back({id, placement.inside(id).begin = "ct_begin_" + names.of(id), body});
  }
  return hooks;
}

} // namespace caretaker::synthesis
