#include "games/Dot.h"

#include "games/machine/MachineText.h"
#include "support/Format.h"
#include "support/Quote.h"

namespace caretaker {
namespace {

class Drawing {
public:
  Drawing(llvm::StringRef title, StateId initial)
      : text(fmt::format("digraph {{\n  rankdir=LR;\n  label={};\n  start [shape=point];\n"
                         "  start -> n{};\n",
                         quoteForDot(title), initial.index())) {}

  void addState(StateId state, llvm::StringRef label, bool isRound) {
    text += fmt::format("  n{} [label={}, shape={}];\n", state.index(), quoteForDot(label),
                        isRound ? "ellipse" : "box");
  }

  void addMove(StateId from, StateId to, llvm::StringRef label, llvm::StringRef style = "solid") {
    text += fmt::format("  n{} -> n{} [label={}, style={}];\n", from.index(), to.index(),
                        quoteForDot(label), style);
  }

  std::string finish() const { return text + "}\n"; }

private:
  std::string text;
};

std::string printRounds(const GameFile &file) {
  const StateId adam(0);
  const StateId eve(1);
  Drawing drawing(fmt::format("win {}", file.winText), adam);
  drawing.addState(adam, "input", false);
  drawing.addState(eve, "output", true);
  for (llvm::StringRef input : file.inputs)
    drawing.addMove(adam, eve, input);
  for (llvm::StringRef output : file.outputs)
    drawing.addMove(eve, adam, output);
  return drawing.finish();
}

} // namespace

std::string printArenaAsDot(const GameFile &file) {
  if (file.isInRounds())
    return printRounds(file);
  Drawing drawing(fmt::format("win {}", file.winText), file.initial);
  bool hasPriorities = file.win == GameFile::Win::Parity || file.win == GameFile::Win::StairParity;
  for (StateId id : file.states.ids()) {
    const GameFile::State &state = file.states[id];
    Priority written = file.greatestDecides ? largestPriority - state.priority : state.priority;
    drawing.addState(id,
                     hasPriorities ? fmt::format("{}\n{}", state.name, written) : state.name.str(),
                     state.owner == Player::Eve);
  }
  for (const GameFile::Move &move : file.moves)
    drawing.addMove(
        move.source, move.target,
        move.syntax.text.drop_front(move.syntax.target.end() - move.syntax.text.begin()).trim());
  return drawing.finish();
}

std::string printMachineAsDot(const Machine &machine) {
  const Automaton &graph = machine.graph;
  Drawing drawing(
      fmt::format("{}: {} strategy", nameOf(machine.player), nameOf(simplestFormat(machine))),
      graph.initial.front());
  for (StateId state : graph.states.ids())
    drawing.addState(state, graph.states[state].name, true);
  for (const Transition &move : graph.transitions)
    drawing.addMove(move.source, move.target, spellClauses(machine, move),
                    machine.emits(move)   ? "bold"
                    : machine.reads(move) ? "solid"
                                          : "dashed");
  return drawing.finish();
}

} // namespace caretaker
