#include "games/machine/Play.h"

#include "games/machine/MoveIndex.h"
#include "support/Diagnostic.h"
#include "support/Format.h"

namespace caretaker {
namespace {

/// After so many moves without the person's, it waits for them, as it may never be their turn.
constexpr size_t movesBeforePause = 20;
constexpr size_t shownSymbols = 12;
/// A strategy that makes so many silent moves in a row is taken to be stuck.
constexpr size_t mostSilentMoves = 10'000'000;

class Session {
public:
  Session(const GameRules &rules, const Machine &machine,
          llvm::function_ref<std::optional<std::string>()> readLine, llvm::raw_ostream &out)
      : rules(rules), machine(machine), readLine(readLine), out(out), gameMoves(rules.graph),
        machineMoves(machine.graph), game{rules.graph.initial.front(), {}},
        memory{machine.graph.initial.front(), {}} {}

  llvm::Error run() {
    out << fmt::format("You are {}. Type a move's name or number; end the input to stop.\n",
                       nameOf(opponent(machine.player)));
    for (size_t unprompted = 0;;) {
      Moves moves = gameMoves.at(game.state, game.top());
      Player owner = rules.owners[game.state];
      if (moves.empty()) {
        out << fmt::format("{}: {} has no move, so {} wins\n", position(), nameOf(owner),
                           nameOf(opponent(owner)));
        return llvm::Error::success();
      }
      const Transition *move = moves.front();
      if (move->letter && owner == machine.player) {
        if (++unprompted % movesBeforePause == 0 && !prompt("press Enter to go on"))
          return llvm::Error::success();
        CARETAKER_TAKE(move, letMachineChoose(moves));
      } else if (move->letter) {
        unprompted = 0;
        if (!(move = letPersonChoose(moves)))
          return llvm::Error::success();
        CARETAKER_TRY(inform(nameOfMove(*move)));
      }
      game.take(*move);
    }
  }

private:
  using Moves = llvm::SmallVector<const Transition *>;

  llvm::StringRef nameOfMove(const Transition &move) const {
    return rules.graph.alphabet[move.letter].name;
  }

  std::string position() const {
    std::string text = rules.graph.states[game.state].name;
    if (rules.graph.symbols.empty())
      return text;
    text += game.stack.size() > shownSymbols
                ? fmt::format(" [{} more", game.stack.size() - shownSymbols)
                : " [_";
    for (SymbolId symbol : llvm::ArrayRef(game.stack).take_back(shownSymbols))
      text += " " + rules.graph.symbols[symbol];
    return text + "]";
  }

  std::optional<std::string> prompt(llvm::StringRef text) {
    out << text << "> ";
    out.flush();
    std::optional<std::string> line = readLine();
    if (!line)
      out << '\n';
    return line;
  }

  const Transition *letPersonChoose(const Moves &moves) {
    out << position() << ":\n";
    for (auto [index, move] : llvm::enumerate(moves))
      out << fmt::format("  {}) {}, to {}\n", index + 1, nameOfMove(*move),
                         rules.graph.states[move->target].name);
    while (std::optional<std::string> line = prompt(nameOf(opponent(machine.player)))) {
      llvm::StringRef word = llvm::StringRef(*line).trim();
      if (const Transition *move = findNamed(moves, word))
        return move;
      if (size_t number = 0; !word.getAsInteger(10, number) && number - 1 < moves.size())
        return moves[number - 1];
      out << fmt::format("that is not a move here; type a name, or 1 to {}\n", moves.size());
    }
    return nullptr;
  }

  const Transition *findNamed(const Moves &moves, llvm::StringRef name) const {
    auto found = llvm::find_if(moves, [&](auto *move) { return nameOfMove(*move) == name; });
    return found == moves.end() ? nullptr : *found;
  }

  /// Makes the machine's silent moves, and returns those that follow.
  Moves settle() {
    for (size_t left = mostSilentMoves; left > 0; --left) {
      Moves moves = machineMoves.at(memory.state, memory.top());
      if (moves.empty() || moves.front()->letter)
        return moves;
      memory.take(*moves.front());
    }
    return {};
  }

  llvm::Expected<const Transition *> letMachineChoose(const Moves &moves) {
    for (const Transition *step : settle()) {
      const Transition *move = findNamed(moves, machine.graph.alphabet[step->letter].name);
      if (!machine.emits(*step) || !move)
        break;
      out << fmt::format("{}: {} plays {}\n", position(), nameOf(machine.player),
                         nameOfMove(*move));
      memory.take(*step);
      return move;
    }
    return inputError(fmt::format("the strategy has no move of the game at {}", position()));
  }

  llvm::Error inform(llvm::StringRef name) {
    for (const Transition *step : settle())
      if (machine.reads(*step) && machine.graph.alphabet[step->letter].name == name) {
        memory.take(*step);
        return llvm::Error::success();
      }
    return inputError(fmt::format("the strategy does not expect '{}' at {}", name, position()));
  }

  const GameRules &rules;
  const Machine &machine;
  llvm::function_ref<std::optional<std::string>()> readLine;
  llvm::raw_ostream &out;
  MoveIndex gameMoves;
  MoveIndex machineMoves;
  Configuration game;
  Configuration memory;
};

} // namespace

llvm::Error playAgainst(const GameRules &rules, const Machine &machine,
                        llvm::function_ref<std::optional<std::string>()> readLine,
                        llvm::raw_ostream &out) {
  return Session(rules, machine, readLine, out).run();
}

} // namespace caretaker
