#include "pointers/effects/CallGraph.h"

namespace caretaker::pointers {
namespace {

template <class Functions> std::vector<uint32_t> verticesOf(const Functions &functions) {
  std::vector<uint32_t> vertices;
  for (FunctionId function : functions)
    vertices.push_back(function.index());
  return vertices;
}

} // namespace

CallGraph::CallGraph(const Solution &solution)
    : unknownCode(solution.program.functions.size()), callees(unknownCode + 1),
      callers(unknownCode + 1) {
  callees[unknownCode] = verticesOf(solution.escapedFunctions);
  for (const auto &[site, targets] : solution.calls)
    llvm::append_range(callees[site.function.index()], calledBy(targets));
  for (auto [caller, called] : llvm::enumerate(callees)) {
    llvm::sort(called);
    called.erase(llvm::unique(called), called.end());
    for (uint32_t callee : called)
      callers[callee].push_back(caller);
  }
  components = findComponents(size(), [&](uint32_t at) { return llvm::ArrayRef(callees[at]); });
  inThread = closure(callees, verticesOf(solution.threads));
  std::vector<uint32_t> handlers = verticesOf(solution.signalHandlers);
  if (solution.threads.empty())
    std::erase_if(handlers, [&](uint32_t handler) { return !mayResume(solution, handler); });
  inHandler = closure(callees, std::move(handlers));
  late.resize(size());
  if (!solution.threads.empty())
    findLateCode(solution);
}

std::vector<uint32_t> CallGraph::calledBy(const CallTargets &targets) const {
  std::vector<uint32_t> called = verticesOf(targets.callees);
  llvm::append_range(called, verticesOf(targets.callbacks));
  if (targets.runsUnknownCode)
    called.push_back(unknownCode);
  return called;
}

llvm::BitVector CallGraph::closure(const Graph &graph, std::vector<uint32_t> pending) {
  llvm::BitVector reached(graph.size());
  while (!pending.empty()) {
    uint32_t vertex = pending.back();
    pending.pop_back();
    if (!reached.test(vertex))
      llvm::append_range(pending, graph[vertex]);
    reached.set(vertex);
  }
  return reached;
}

/// Whether any of the interrupted code may run again once the handler has started.
bool CallGraph::mayResume(const Solution &solution, uint32_t handler) const {
  using Flow = Behaviour::Flow;
  const Function &function = solution.program.functions[FunctionId(handler)];
  if (!function.hasBody() || llvm::any_of(function.body, [](const Instruction &instruction) {
        return instruction.opcode == Opcode::Return;
      }))
    return true;
  llvm::BitVector reached = closure(callees, {handler});
  reached.reset(unknownCode);
  return llvm::any_of(reached.set_bits(), [&](uint32_t vertex) {
    const Summary *summary = solution.summaries[FunctionId(vertex)];
    return summary && llvm::is_contained({Flow::LongJump, Flow::EndsThread, Flow::Unmodelled},
                                         summary->behaviour.flow);
  });
}

void CallGraph::markLateAfter(const Function &function, Site start) {
  std::vector<InstructionId> pending{InstructionId(start.instruction.index() + 1)};
  while (!pending.empty()) {
    InstructionId at = pending.back();
    pending.pop_back();
    if (!lateSites.insert({start.function, at}).second)
      continue;
    Opcode opcode = function.body[at].opcode;
    if (opcode == Opcode::Jump || opcode == Opcode::Branch || opcode == Opcode::Switch) {
      for (Operand operand : function.operands(at))
        if (operand.kind == Operand::Kind::Label)
          pending.push_back(operand.instruction());
    } else if (opcode != Opcode::Return && opcode != Opcode::Unreachable) {
      pending.emplace_back(at.index() + 1);
    }
  }
}

void CallGraph::findLateCode(const Solution &solution) {
  const Program &program = solution.program;
  std::vector<uint32_t> creators;
  for (const auto &[site, targets] : solution.calls)
    if (targets.startsThread)
      creators.push_back(site.function.index());
  llvm::BitVector starts = closure(callers, std::move(creators));
  auto mayStart = [&](uint32_t vertex) { return starts.test(vertex); };
  if (!solution.runsOnlyMain || inHandler.anyCommon(starts) ||
      llvm::any_of(verticesOf(program.constructors), mayStart)) {
    late.set();
    return;
  }

  for (const auto &[site, targets] : solution.calls) {
    // A longjmp may come back from any later point.
    bool setsJump = llvm::any_of(targets.callees, [&](FunctionId callee) {
      const Summary *summary = solution.summaries[callee];
      return summary && summary->behaviour.flow == Behaviour::Flow::SetJump;
    });
    if (targets.startsThread || llvm::any_of(calledBy(targets), mayStart) ||
        (setsJump && mayStart(site.function.index())))
      markLateAfter(program.functions[site.function], site);
  }

  std::vector<uint32_t> roots = verticesOf(llvm::make_second_range(solution.exitHandlers));
  llvm::append_range(roots, verticesOf(program.destructors));
  for (const auto &[site, targets] : solution.calls) {
    std::vector<uint32_t> called = calledBy(targets);
    bool callsRepeatedly = targets.runsUnknownCode || !targets.callbacks.empty();
    if (lateSites.contains(site) || (callsRepeatedly && llvm::any_of(called, mayStart)))
      llvm::append_range(roots, called);
  }
  late = closure(callees, std::move(roots));
  late |= inThread;
}

} // namespace caretaker::pointers
