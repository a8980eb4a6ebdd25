#include "games/machine/Play.h"

#include "games/machine/MoveIndex.h"
#include "support/Diagnostic.h"
#include "support/Format.h"

namespace caretaker {
namespace {

/// After so many moves without the person's, it waits for them, as it may never be their turn.
constexpr size_t movesBeforePause = 20;
constexpr size_t shownSymbols = 12;

class PushdownBoard final : public GameBoard {
public:
  explicit PushdownBoard(const GameRules &rules)
      : rules(rules), index(rules.graph), now{rules.graph.initial.front(), {}} {}

  Player owner() const override { return rules.owners[now.state]; }

  std::string position() const override {
    std::string text = rules.graph.states[now.state].name;
    if (rules.graph.symbols.empty())
      return text;
    text += now.stack.size() > shownSymbols
                ? fmt::format(" [{} more", now.stack.size() - shownSymbols)
                : " [_";
    for (SymbolId symbol : llvm::ArrayRef(now.stack).take_back(shownSymbols))
      text += " " + rules.graph.symbols[symbol];
    return text + "]";
  }

  std::vector<Option> options() const override {
    std::vector<Option> result;
    for (const Transition *move : index.at(now.state, now.top()))
      result.push_back({move->letter ? rules.graph.alphabet[move->letter].name : "",
                        rules.graph.states[move->target].name});
    return result;
  }

  llvm::Error take(size_t option) override {
    now.take(*index.at(now.state, now.top())[option]);
    return llvm::Error::success();
  }

private:
  const GameRules &rules;
  MoveIndex index;
  Configuration now;
};

class PushdownRival final : public Rival {
public:
  explicit PushdownRival(const Machine &machine)
      : machine(machine), index(machine.graph), now{machine.graph.initial.front(), {}} {}

  Player player() const override { return machine.player; }

  std::string choose() override {
    llvm::SmallVector<const Transition *> moves = settle();
    if (moves.empty() || !machine.emits(*moves.front()))
      return "";
    now.take(*moves.front());
    return machine.graph.alphabet[moves.front()->letter].name;
  }

  bool observe(llvm::StringRef name) override {
    for (const Transition *move : settle())
      if (machine.reads(*move) && machine.graph.alphabet[move->letter].name == name) {
        now.take(*move);
        return true;
      }
    return false;
  }

private:
  /// Makes the silent moves, and returns those that follow.
  llvm::SmallVector<const Transition *> settle() {
    for (size_t left = mostSilentMoves; left > 0; --left) {
      llvm::SmallVector<const Transition *> moves = index.at(now.state, now.top());
      if (moves.empty() || moves.front()->letter)
        return moves;
      now.take(*moves.front());
    }
    return {};
  }

  const Machine &machine;
  MoveIndex index;
  Configuration now;
};

class Session {
public:
  Session(GameBoard &board, Rival &rival, llvm::function_ref<std::optional<std::string>()> readLine,
          llvm::raw_ostream &out)
      : board(board), rival(rival), person(opponent(rival.player())), readLine(readLine), out(out) {
  }

  llvm::Error run() {
    out << fmt::format("You are {}. Type a move's name or number; end the input to stop.\n",
                       nameOf(person));
    for (size_t unprompted = 0;;) {
      Options options = board.options();
      if (options.empty()) {
        out << fmt::format("{}: {} has no move, so {} wins\n", board.position(),
                           nameOf(board.owner()), nameOf(opponent(board.owner())));
        return llvm::Error::success();
      }
      std::optional<size_t> chosen = 0;
      bool isChoice = !options.front().name.empty();
      if (isChoice && board.owner() != person) {
        if (++unprompted % movesBeforePause == 0 && !prompt("press Enter to go on"))
          return llvm::Error::success();
        CARETAKER_TAKE(chosen, letRivalChoose(options));
      } else if (isChoice) {
        unprompted = 0;
        if (!(chosen = letPersonChoose(options)))
          return llvm::Error::success();
        if (!rival.observe(options[*chosen].name))
          return inputError(fmt::format("the strategy does not expect '{}' at {}",
                                        options[*chosen].name, board.position()));
      }
      CARETAKER_TRY(board.take(*chosen));
    }
  }

private:
  using Options = std::vector<GameBoard::Option>;

  static std::optional<size_t> findNamed(const Options &options, llvm::StringRef name) {
    auto found = llvm::find_if(options, [&](const auto &option) { return option.name == name; });
    return found == options.end() ? std::nullopt : std::optional(found - options.begin());
  }

  std::optional<std::string> prompt(llvm::StringRef text) {
    out << text << "> ";
    out.flush();
    std::optional<std::string> line = readLine();
    if (!line)
      out << '\n';
    return line;
  }

  std::optional<size_t> letPersonChoose(const Options &options) {
    out << board.position() << ":\n";
    for (auto [index, option] : llvm::enumerate(options))
      out << fmt::format("  {}) {}, to {}\n", index + 1, option.name, option.target);
    while (std::optional<std::string> line = prompt(nameOf(person))) {
      llvm::StringRef word = llvm::StringRef(*line).trim();
      if (std::optional<size_t> option = findNamed(options, word))
        return option;
      if (size_t number = 0; !word.getAsInteger(10, number) && number - 1 < options.size())
        return number - 1;
      out << fmt::format("that is not a move here; type a name, or 1 to {}\n", options.size());
    }
    return std::nullopt;
  }

  llvm::Expected<size_t> letRivalChoose(const Options &options) {
    std::string name = rival.choose();
    std::optional<size_t> option = findNamed(options, name);
    if (!option)
      return inputError(
          fmt::format("the strategy has no move of the game at {}", board.position()));
    out << fmt::format("{}: {} plays {}\n", board.position(), nameOf(rival.player()), name);
    return *option;
  }

  GameBoard &board;
  Rival &rival;
  Player person;
  llvm::function_ref<std::optional<std::string>()> readLine;
  llvm::raw_ostream &out;
};

} // namespace

std::unique_ptr<GameBoard> boardOf(const GameRules &rules) {
  return std::make_unique<PushdownBoard>(rules);
}

std::unique_ptr<Rival> rivalOf(const Machine &machine) {
  return std::make_unique<PushdownRival>(machine);
}

llvm::Error playAgainst(GameBoard &board, Rival &rival,
                        llvm::function_ref<std::optional<std::string>()> readLine,
                        llvm::raw_ostream &out) {
  return Session(board, rival, readLine, out).run();
}

} // namespace caretaker
