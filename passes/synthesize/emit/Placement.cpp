#include "synthesize/emit/Placement.h"

#include "support/Format.h"
#include "synthesize/emit/CText.h"

#include <llvm/Support/Path.h>

namespace caretaker::synthesis {

SiteHooks &Placement::at(Site site) {
  SiteHooks &hooks = sites[site];
  hooks.number = names.numberOf(site);
  return hooks;
}

CallHooks &Placement::around(Site site, FunctionId callee) {
  std::vector<TargetHooks> &targets = at(site).targets;
  const std::string &name = index.function(callee).name;
  for (TargetHooks &target : targets)
    if (target.callee == name)
      return target.hooks;
  return targets.emplace_back(name).hooks;
}

void Placement::announceCallsOf(FunctionId function) {
  inside(function).asksCaller = true;
  for (const Invocation &call : index.invocations(function)) {
    if (call.cause == Cause::Instruction)
      at(call.site).announces = names.numberOf(call.site);
    else if (call.cause == Cause::Callback && !at(call.site).announces)
      at(call.site).announces = 0;
  }
}

std::set<Site> Placement::callsOf(FunctionId callee) const {
  std::set<Site> calls;
  for (const Invocation &call : index.invocations(callee))
    if (call.cause == Cause::Instruction)
      calls.insert(call.site);
  for (FunctionId caller : index.program().functions.ids()) {
    const Function &function = index.function(caller);
    for (InstructionId id : function.body.ids()) {
      if (function.body[id].opcode != Opcode::Call)
        continue;
      Operand target = function.operands(id).front();
      if (target.kind == Operand::Kind::Function && target.function() == callee)
        calls.insert({caller, id});
    }
  }
  return calls;
}

std::set<FunctionId> Placement::functionsReachingHooks() const {
  std::set<FunctionId> found;
  std::vector<FunctionId> open;
  auto reach = [&](FunctionId function) {
    if (function && found.insert(function).second)
      open.push_back(function);
  };
  for (const auto &[function, hooks] : functions)
    reach(function);
  for (const auto &[site, hooks] : sites)
    reach(site.function);
  while (!open.empty()) {
    FunctionId callee = open.back();
    open.pop_back();
    for (const Invocation &call : index.invocations(callee))
      reach(call.site.function);
  }
  return found;
}

std::vector<std::string> Placement::describeAnnouncements() const {
  std::vector<std::string> lines;
  for (const auto &[site, hooks] : sites)
    if (hooks.announces)
      lines.push_back(fmt::format("ct_calling({}) at {}{}", *hooks.announces,
                                  describePlace(index.program(), site),
                                  hooks.retracts ? ", and ct_calling(0) after it" : ""));
  return lines;
}

Manifest Placement::manifest() const {
  const Program &program = index.program();
  Manifest result;
  result.isLibrary = llvm::none_of(program.functions, [](const Function &function) {
    return function.name == "main" && function.hasBody();
  });
  result.replacedFunctions.assign(replacedFunctions.begin(), replacedFunctions.end());
  for (FunctionId id : functionsReachingHooks())
    result.affectedFunctions.push_back(program.functions[id].name);
  for (const Unit &unit : program.units)
    result.units.push_back(
        {unit.path, unit.digest,
         fmt::format("ct_must_be_woven_{}_{:016x}",
                     cIdentifierPart(llvm::sys::path::filename(unit.path)), unit.digest)});

  std::map<FunctionId, FunctionHooks> all = functions;
  for (const auto &[site, hooks] : sites)
    all[site.function];
  std::set<std::string> compared;
  for (auto &[id, hooks] : all) {
    const Function &function = program.functions[id];
    hooks.name = function.name;
    hooks.isStatic = function.isStatic;
    for (auto &[key, call] : siteKeysOf(program, id)) {
      auto found = sites.find({id, call});
      if (found == sites.end())
        continue;
      hooks.sites.emplace_back(found->second).key = key;
      for (const TargetHooks &target : found->second.targets)
        if (key.callee.empty())
          compared.insert(target.callee);
    }
    result.units[function.unit.index()].functions.push_back(std::move(hooks));
  }
  result.comparedFunctions.assign(compared.begin(), compared.end());
  return result;
}

} // namespace caretaker::synthesis
