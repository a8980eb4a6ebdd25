#include "Excuses.h"

#include "spec/RuleWord.h"

#include <set>

namespace caretaker {
namespace {

using Kind = TraceStep::Kind;

/// None for a call through a pointer.
FunctionId calleeOf(const Function &caller, InstructionId call) {
  Operand callee = caller.operands(call).front();
  return callee.kind == Operand::Kind::Function ? callee.function() : FunctionId();
}

auto callsOf(const Function &function) {
  return llvm::make_filter_range(function.body.ids(), [&function](InstructionId id) {
    return function.body[id].opcode == Opcode::Call;
  });
}

std::unique_ptr<RuleWord> wordOf(const Rule &rule, llvm::ArrayRef<NamedFunction> functions) {
  return llvm::expectedToStdOptional(RuleWord::make(rule, functions, {})).value_or(nullptr);
}

bool isCallLetter(const TraceStep &step) { return step.isLetter && step.kind != Kind::Return; }

/// The steps from the first letter that is not a call still open at the end. Nothing that runs in
/// between can change which calls are open.
llvm::ArrayRef<TraceStep> sinceFirstEvent(llvm::ArrayRef<TraceStep> trace) {
  size_t first = trace.size();
  unsigned leastDepth = UINT_MAX;
  for (size_t at = trace.size(); at-- > 0;) {
    bool isOpen = trace[at].kind == Kind::Call && trace[at].depth < leastDepth;
    leastDepth = std::min(leastDepth, trace[at].depth);
    if (trace[at].isLetter && !isOpen)
      first = at;
  }
  return trace.drop_front(first);
}

} // namespace

Excuses::Excuses(const Program &file) : file(file), mayLeaveFile(file.functions.size(), false) {
  IdVector<FunctionId, std::vector<FunctionId>> callers(file.functions.size());
  std::vector<FunctionId> pending;
  for (FunctionId id : file.functions.ids()) {
    const Function &function = file.functions[id];
    byName[function.name] = id;
    if (isElsewhere(id))
      pending.push_back(id);
    for (InstructionId call : callsOf(function))
      if (FunctionId callee = calleeOf(function, call))
        callers[callee].push_back(id);
      else
        pending.push_back(id);
  }
  while (!pending.empty()) {
    FunctionId id = pending.back();
    pending.pop_back();
    if (!mayLeaveFile[id])
      llvm::append_range(pending, callers[id]);
    mayLeaveFile[id] = true;
  }
}

bool Excuses::isElsewhere(FunctionId id) const {
  const Function &function = file.functions[id];
  return !function.hasBody() && !function.isSystem && function.name != "ct_mark";
}

/// Whether the rule objects to the last call only because this file lacks the callee's body.
bool Excuses::blamesOtherFile(const Rule &rule, const Finding &finding) const {
  FunctionId caller = byName.lookup(finding.point.function);
  if (!caller)
    return false;
  const Function &function = file.functions[caller];
  return llvm::any_of(callsOf(function), [&](InstructionId call) {
    SourceLocation at = function.body[call].location;
    FunctionId callee = calleeOf(function, call);
    if (at.line != finding.point.line || at.column != finding.point.column || !callee ||
        !isElsewhere(callee))
      return false;
    std::unique_ptr<RuleWord> without = wordOf(rule, {{file.functions[callee].name, false}});
    std::unique_ptr<RuleWord> with = wordOf(rule, {{file.functions[callee].name, true}});
    return with && without && without->classOfFunction(0) && !with->classOfFunction(0);
  });
}

/// A trace leaves out the calls that seemed not to matter, so this looks at every call that lies,
/// in the source, between two of a function's steps.
bool Excuses::leavesFileBetween(llvm::ArrayRef<TraceStep> steps) const {
  llvm::StringMap<std::set<std::pair<unsigned, unsigned>>> shownIn;
  for (const TraceStep &step : steps)
    shownIn[step.point.function].emplace(step.point.line, step.point.column);
  for (const auto &[name, shown] : shownIn) {
    FunctionId id = byName.lookup(name);
    if (!id)
      continue;
    const Function &function = file.functions[id];
    for (InstructionId call : callsOf(function)) {
      std::pair at(function.body[call].location.line, function.body[call].location.column);
      FunctionId callee = calleeOf(function, call);
      bool isBetween = *shown.begin() < at && at < *shown.rbegin() && !shown.contains(at);
      if (isBetween && (!callee || mayLeaveFile[callee]))
        return true;
    }
  }
  return false;
}

bool Excuses::covers(const Rule &rule, const Finding &finding) const {
  llvm::ArrayRef<TraceStep> trace = finding.trace;
  if (blamesOtherFile(rule, finding))
    return true;
  // An object made in this run has no past, and the checker follows its escape.
  if (trace.empty() || !rule.births.empty() || rule.isStackBounded || rule.isForHandlers)
    return false;
  if (std::unique_ptr<RuleWord> word = wordOf(rule, {}); word && word->forbiddenPatterns())
    return false;
  if (trace.front().point.function != "main") {
    bool callerMayPrepare = llvm::count_if(trace, isCallLetter) <= 1;
    bool callerMayFinish = trace.back().kind == Kind::End;
    if (callerMayPrepare || callerMayFinish)
      return true;
  }
  return leavesFileBetween(sinceFirstEvent(trace));
}

} // namespace caretaker
