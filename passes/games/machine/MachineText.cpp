#include "games/machine/MachineText.h"

#include "automata/Syntax.h"
#include "support/Format.h"

#include <llvm/ADT/DenseMap.h>

namespace caretaker {
namespace {

class MachineParser {
public:
  explicit MachineParser(const SourceText &source) : source(source) {}

  llvm::Expected<Machine> parse() {
    for (LineReader line(source); line.next();)
      CARETAKER_TRY(line.isMove() ? addMove(line) : parseDeclaration(line));
    for (llvm::StringRef keyword : {"version", "player", "initial"})
      if (!declared.contains(keyword))
        return inputError(Place{source.name()},
                          fmt::format("this strategy has no '{}' line", keyword));
    if (!hasFormat(machine, format))
      return source.errorAt(declared["format"],
                            fmt::format("this strategy is not {} but {}", nameOf(format),
                                        nameOf(simplestFormat(machine))));
    return std::move(machine);
  }

private:
  llvm::Error parseDeclaration(const LineReader &line) {
    llvm::StringRef keyword = line.words()[0];
    std::vector<std::string> keywords{"version", "player", "format", "initial"};
    if (!llvm::is_contained(keywords, keyword))
      return line.errorAt(
          0, fmt::format("expected a declaration or a move 'STATE -> STATE', not '{}'{}", keyword,
                         suggestion(keyword, keywords)));
    CARETAKER_TAKE(llvm::StringRef value, line.name(1, "a value"));
    if (!declared.try_emplace(keyword, value).second)
      return line.errorAt(0, fmt::format("'{}' can stand only once", keyword));
    if (keyword == "version" && value != "1")
      return line.errorAt(1, "this caretaker reads only version 1 of the strategy format");
    if (keyword == "player" && value != "eve" && value != "adam")
      return line.errorAt(1, "expected 'eve' or 'adam'");
    if (keyword == "format" && !formatNamed(value))
      return line.errorAt(1, fmt::format("expected one of {}", fmt::join(formatList(), ", ")));
    if (keyword == "player")
      machine.player = value == "eve" ? Player::Eve : Player::Adam;
    else if (keyword == "format")
      format = *formatNamed(value);
    else if (keyword == "initial")
      machine.graph.initial = {stateNamed(value)};
    return line.expectEnd(2);
  }

  static std::vector<std::string> formatList() {
    return {std::begin(formatNames), std::end(formatNames)};
  }

  StateId stateNamed(llvm::StringRef name) {
    StateId &state = states[name];
    return state ? state : state = machine.graph.states.add({name.str()});
  }

  SymbolId symbolNamed(llvm::StringRef name) {
    if (name == emptyStackName)
      return {};
    SymbolId &symbol = symbols[name];
    return symbol ? symbol : symbol = machine.graph.symbols.add(name.str());
  }

  LetterId letterNamed(llvm::StringRef name, bool isEmitted) {
    LetterId &letter = letters[isEmitted][name];
    if (!letter) {
      letter = machine.graph.alphabet.add({name.str()});
      machine.isEmitted.add(isEmitted);
    }
    return letter;
  }

  llvm::Error addMove(const LineReader &line) {
    CARETAKER_TAKE(MoveSyntax syntax, parseMove(line));
    if (syntax.levelAction != LevelAction::None)
      return source.errorAt(syntax.levelText, "this strategy's stack has only level 1");
    if (!syntax.on.empty() && !syntax.emit.empty())
      return source.errorAt(syntax.emit, "a move has 'on' or 'emit', not both");
    CARETAKER_TRY(checkAlone(syntax));
    Transition move{stateNamed(syntax.source), stateNamed(syntax.target), LetterId(), std::nullopt,
                    syntax.pops};
    if (!syntax.on.empty() || !syntax.emit.empty())
      move.letter = letterNamed(syntax.on.empty() ? syntax.emit : syntax.on, syntax.on.empty());
    if (!syntax.top.empty())
      move.top = symbolNamed(syntax.top);
    for (llvm::StringRef symbol : syntax.pushed)
      move.pushed.push_back(symbolNamed(symbol));
    machine.graph.transitions.push_back(std::move(move));
    return llvm::Error::success();
  }

  /// A move is filed under what it reads and what it tests, and under "#" for each of the two. An
  /// empty clause clashes with every other.
  llvm::Error checkAlone(const MoveSyntax &move) {
    const llvm::StringRef some = "#";
    for (llvm::StringRef read : {move.on.empty() ? some : move.on, llvm::StringRef("")})
      for (llvm::StringRef top : {move.top.empty() ? some : move.top, llvm::StringRef("")})
        if (llvm::StringRef other = filed.lookup({move.source, read, top}); !other.empty())
          return source.errorAt(
              move.text, fmt::format("a strategy is deterministic, but '{}' clashes with '{}' on "
                                     "line {}",
                                     move.text, other,
                                     source.placeAt(other.data() - source.text().data()).line));
    for (llvm::StringRef read : {move.on, some})
      for (llvm::StringRef top : {move.top, some})
        filed.try_emplace({move.source, read, top}, move.text);
    return llvm::Error::success();
  }

  const SourceText &source;
  Machine machine;
  Format format = Format::Pushdown;
  llvm::DenseMap<llvm::StringRef, llvm::StringRef> declared;
  llvm::DenseMap<llvm::StringRef, StateId> states;
  llvm::DenseMap<llvm::StringRef, SymbolId> symbols;
  llvm::DenseMap<llvm::StringRef, LetterId> letters[2];
  llvm::DenseMap<std::tuple<llvm::StringRef, llvm::StringRef, llvm::StringRef>, llvm::StringRef>
      filed;
};

} // namespace

llvm::Expected<Machine> parseMachine(const SourceText &source) {
  return MachineParser(source).parse();
}

std::string spellClauses(const Machine &machine, const Transition &move) {
  const Automaton &graph = machine.graph;
  std::string text =
      graph.spell(move).substr(graph.states[move.source].name.size() + sizeof("-> ") +
                               graph.states[move.target].name.size());
  if (machine.emits(move))
    text.replace(1, 2, "emit");
  return text.empty() ? text : text.substr(1);
}

std::string printMachine(const Machine &machine) {
  const Automaton &graph = machine.graph;
  std::string text =
      fmt::format("version 1\nplayer {}\nformat {}\ninitial {}\n", nameOf(machine.player),
                  nameOf(simplestFormat(machine)), graph.states[graph.initial.front()].name);
  for (const Transition &move : graph.transitions) {
    std::string clauses = spellClauses(machine, move);
    text += fmt::format("{} -> {}{}{}\n", graph.states[move.source].name,
                        graph.states[move.target].name, clauses.empty() ? "" : " ", clauses);
  }
  return text;
}

} // namespace caretaker
