#include "pointers/solver/Wrappers.h"

#include "support/Components.h"

namespace caretaker::pointers {
namespace {

Wrapper wrapperOf(const Summary &summary) {
  Wrapper wrapper;
  for (const Clause &clause : llvm::make_filter_range(summary.clauses, isWrapperClause)) {
    if (clause.terms[1].base == Term::Base::New)
      wrapper.allocates = true;
    else
      wrapper.returnedParameters.push_back(clause.terms[1].index);
  }
  return wrapper;
}

/// Whether a call through a pointer ends in a size, as those of custom allocators do. A wrong
/// guess either way costs only detail.
bool looksLikeAllocation(const Function &function, InstructionId call) {
  Operand last = function.operands(call).back();
  return function.body[call].isPointer && last.width == function.body[call].width &&
         (last.kind == Operand::Kind::Integer ||
          (last.kind == Operand::Kind::Register && !function.body[last.instruction()].isPointer));
}

/// `wrappers` is still empty for callees that are not done, which makes their results plain ones.
Wrapper wrapperOf(const Function &function, const IdVector<FunctionId, Wrapper> &wrappers) {
  Wrapper wrapper;
  std::vector<Operand> pending;
  for (InstructionId id : function.body.ids())
    if (function.body[id].opcode == Opcode::Return)
      llvm::append_range(pending, function.operands(id));

  llvm::SmallDenseSet<InstructionId, 8> seen;
  while (!pending.empty()) {
    Operand value = pending.back();
    pending.pop_back();
    if (value.kind != Operand::Kind::Register) {
      if (value.kind == Operand::Kind::Global || value.kind == Operand::Kind::Function)
        wrapper.otherResults.push_back(value);
      continue;
    }
    InstructionId id = value.instruction();
    if (!seen.insert(id).second)
      continue;
    llvm::ArrayRef<Operand> operands = function.operands(id);
    Opcode opcode = function.body[id].opcode;
    bool isDirectCall = opcode == Opcode::Call && operands[0].kind == Operand::Kind::Function;
    const Wrapper *callee = isDirectCall ? &wrappers[operands[0].function()] : nullptr;
    if (opcode == Opcode::Parameter) {
      wrapper.returnedParameters.push_back(id.index());
    } else if (opcode == Opcode::Copy || opcode == Opcode::Phi || opcode == Opcode::Select) {
      wrapper.path.push_back(id);
      llvm::append_range(pending, operands.drop_front(opcode == Opcode::Select));
    } else if (callee && (callee->allocates || !callee->returnedParameters.empty())) {
      wrapper.allocates |= callee->allocates;
      wrapper.forwardedCalls.push_back(id);
      for (uint32_t parameter : callee->returnedParameters)
        if (parameter + 1 < operands.size())
          pending.push_back(operands[parameter + 1]);
    } else if (opcode == Opcode::Call && !callee && looksLikeAllocation(function, id)) {
      wrapper.allocates = true;
      wrapper.forwardedCalls.push_back(id);
    } else {
      wrapper.otherResults.push_back(value);
    }
  }
  llvm::sort(wrapper.forwardedCalls);
  return wrapper;
}

} // namespace

bool isWrapperClause(const Clause &clause) {
  auto isBare = [](const Term &term) { return !term.dereferences && !term.isWithin; };
  return clause.verb == Clause::Verb::Assigns && llvm::all_of(clause.terms, isBare) &&
         clause.terms[0].base == Term::Base::Result &&
         (clause.terms[1].base == Term::Base::New || clause.terms[1].base == Term::Base::Argument);
}

IdVector<FunctionId, Wrapper> findWrappers(const Program &program,
                                           llvm::ArrayRef<FunctionId> traced) {
  std::vector<std::vector<uint32_t>> callees(program.functions.size());
  for (FunctionId id : program.functions.ids()) {
    const Function &function = program.functions[id];
    for (InstructionId call : function.body.ids())
      if (function.body[call].opcode == Opcode::Call && function.body[call].width != 0 &&
          function.operands(call)[0].kind == Operand::Kind::Function)
        callees[id.index()].push_back(function.operands(call)[0].index);
  }
  Components components =
      findComponents(callees.size(), [&](uint32_t id) { return llvm::ArrayRef(callees[id]); });

  IdVector<FunctionId, Wrapper> wrappers(program.functions.size());
  for (uint32_t index : components.order) {
    FunctionId id(index);
    if (program.functions[id].hasBody())
      wrappers[id] = wrapperOf(program.functions[id], wrappers);
    else if (const Summary *summary = Prelude::shipped().find(program.functions[id]);
             summary && !llvm::is_contained(traced, id))
      wrappers[id] = wrapperOf(*summary);
  }
  return wrappers;
}

} // namespace caretaker::pointers
