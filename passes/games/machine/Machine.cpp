#include "games/machine/Machine.h"

#include "games/machine/MoveIndex.h"
#include "support/Interner.h"

#include <llvm/ADT/StringMap.h>

namespace caretaker {
namespace {

bool isVisibly(const Machine &machine) {
  llvm::StringMap<LetterKind> kinds;
  return llvm::all_of(machine.graph.transitions, [&](const Transition &move) {
    LetterKind kind = move.pops             ? LetterKind::Return
                      : move.pushed.empty() ? LetterKind::Internal
                                            : LetterKind::Call;
    return move.letter && move.pops == move.top.has_value() &&
           move.pops + move.pushed.size() <= 1 &&
           kinds.try_emplace(machine.graph.alphabet[move.letter].name, kind).first->second == kind;
  });
}

} // namespace

std::optional<Format> formatNamed(llvm::StringRef name) {
  const auto *found = llvm::find(formatNames, name);
  if (found == std::end(formatNames))
    return std::nullopt;
  return static_cast<Format>(found - formatNames);
}

bool hasFormat(const Machine &machine, Format format) {
  const std::vector<Transition> &moves = machine.graph.transitions;
  bool isCounter = machine.graph.symbols.size() <= 1;
  switch (format) {
  case Format::Finite: return machine.graph.symbols.empty();
  case Format::BlindCounter:
    return isCounter &&
           llvm::none_of(moves, [](const Transition &move) { return move.top == SymbolId(); });
  case Format::VisiblyCounter: return isCounter && isVisibly(machine);
  case Format::OneCounter: return isCounter;
  case Format::Visibly: return isVisibly(machine);
  case Format::Realtime:
    return llvm::all_of(moves, [](const Transition &move) { return bool(move.letter); });
  case Format::Pushdown: break;
  }
  return true;
}

Format simplestFormat(const Machine &machine) {
  size_t format = 0;
  while (!hasFormat(machine, static_cast<Format>(format)))
    ++format;
  return static_cast<Format>(format);
}

std::optional<Machine> unfold(const Machine &machine, size_t limit) {
  Machine finite{machine.player, {.alphabet = machine.graph.alphabet}, machine.isEmitted};
  MoveIndex index(machine.graph);
  Interner<StateId, Configuration> configurations;
  finite.graph.initial = {configurations.intern({machine.graph.initial.front(), {}})};
  // Symbols count too, so that a stack that grows without end is given up soon.
  for (size_t size = 0; finite.graph.states.size() < configurations.size();) {
    StateId source = finite.graph.states.add({});
    const Configuration &from = configurations[source];
    for (const Transition *move : index.at(from.state, from.top())) {
      Configuration to = from;
      to.take(*move);
      finite.graph.transitions.push_back(
          {source, configurations.intern(std::move(to)), move->letter});
    }
    if ((size += 1 + from.stack.size() / 8) > limit)
      return std::nullopt;
  }
  return finite;
}

} // namespace caretaker
