#include "load/Linkable.h"

namespace caretaker {

/// Bounds the recursion.
constexpr unsigned farthestPart = 16;

/// The model writes a weak function's address as a choice between it and null.
static bool mayBeWeak(const Program &program, uint32_t callee) {
  return llvm::any_of(program.functions, [&](const Function &function) {
    return llvm::any_of(function.body.ids(), [&](InstructionId id) {
      return function.body[id].opcode == Opcode::Select &&
             function.operands(id)[1].kind == Operand::Kind::Function &&
             function.operands(id)[1].index == callee;
    });
  });
}

Linkable::Linkable(llvm::ArrayRef<Part> parts, const Definers &definers,
                   llvm::ArrayRef<size_t> mains, size_t ownMain)
    : parts(parts), definers(definers) {
  for (size_t main : mains)
    known[main] = main == ownMain;
}

bool Linkable::isLinkable(size_t part, unsigned depth) {
  if (depth > farthestPart)
    return true;
  if (auto [entry, isNew] = known.try_emplace(part, true); !isNew)
    return entry->second;
  const UnitModel &model = parts[part].model;
  bool lacksFunction = llvm::any_of(model.symbols, [&](const Symbol &symbol) {
    if (symbol.linkage != Linkage::Undefined || !symbol.isFunction ||
        model.program.functions[FunctionId(symbol.index)].isSystem)
      return false;
    auto found = definers.find(symbol.name);
    return found != definers.end() &&
           llvm::none_of(llvm::make_first_range(found->second),
                         [&](size_t definer) { return isLinkable(definer, depth + 1); }) &&
           !mayBeWeak(model.program, symbol.index);
  });
  return known[part] = !lacksFunction;
}

} // namespace caretaker
