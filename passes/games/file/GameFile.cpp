#include "games/file/GameFile.h"

#include "support/Format.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/SmallString.h>
#include <llvm/ADT/StringMap.h>
#include <llvm/Support/Path.h>

namespace caretaker {
namespace {

using Win = GameFile::Win;

/// Reads the declarations in a first pass and the moves in a second, so their order is free.
class GameParser {
public:
  explicit GameParser(SourceText text)
      : game{std::make_shared<SourceText>(std::move(text))}, source(*game.source) {}

  llvm::Expected<GameFile> parse() {
    size_t moveCount = 0;
    for (LineReader line(source); line.next(); moveCount += line.isMove())
      if (!line.isMove())
        CARETAKER_TRY(parseDeclaration(line));
    game.moves.reserve(moveCount);
    if (game.winText.empty())
      return inputError(Place{source.name()}, "this game has no 'win' line");
    bool isInRounds = !game.inputs.empty() || !game.outputs.empty();
    CARETAKER_TRY(isInRounds ? checkRounds() : checkArena());
    for (LineReader line(source); line.next();)
      if (line.isMove())
        CARETAKER_TRY(isInRounds ? line.errorAt(0, "a game in rounds has no moves")
                                 : addMove(line));
    return std::move(game);
  }

private:
  llvm::Error parseDeclaration(const LineReader &line) {
    llvm::StringRef keyword = line.words()[0];
    if (keyword == "eve" || keyword == "adam")
      return parseState(line, keyword == "eve" ? Player::Eve : Player::Adam);
    if (keyword == "inputs" || keyword == "outputs")
      return parseLetters(line, keyword == "inputs" ? game.inputs : game.outputs);
    if (!singleLines.try_emplace(keyword, keyword).second)
      return line.errorAt(0, fmt::format("'{}' can stand only once", keyword));
    if (keyword == "win")
      return parseWin(line);
    if (keyword == "initial" || keyword == "parameter") {
      bool isState = keyword == "initial";
      CARETAKER_TAKE((isState ? initial : game.parameter),
                     line.name(1, isState ? "a state" : "a generator's file"));
      return line.expectEnd(2);
    }
    if (keyword == "level") {
      CARETAKER_TAKE(game.level, line.number(1, "a level", highestLevel));
      return game.level == 0 ? line.errorAt(1, "levels start at 1") : line.expectEnd(2);
    }
    if (keyword == "version")
      return line.restFrom(1) == "1"
                 ? llvm::Error::success()
                 : line.errorAt(1, "this caretaker reads only version 1 of the .game format");
    return line.errorAt(
        0, fmt::format("expected a declaration or a move 'STATE -> STATE', not '{}'{}", keyword,
                       suggestion(keyword, {"initial", "win", "eve", "adam", "level", "inputs",
                                            "outputs", "parameter"})));
  }

  llvm::Error parseState(const LineReader &line, Player owner) {
    CARETAKER_TAKE(llvm::StringRef name, line.name(1, "a state"));
    if (!stateIds.try_emplace(name, game.states.add({name, owner})).second)
      return line.errorAt(1, fmt::format("the state '{}' is declared twice", name));
    if (line.words().size() == 2) {
      withoutPriority = withoutPriority.empty() ? name : withoutPriority;
      return llvm::Error::success();
    }
    if (line.words()[2] != "priority")
      return line.errorAt(2, fmt::format("expected 'priority', not '{}'", line.words()[2]));
    CARETAKER_TAKE(game.states.back().priority, line.number(3, "a priority", largestPriority));
    return line.expectEnd(4);
  }

  llvm::Error parseLetters(const LineReader &line, llvm::SmallVectorImpl<llvm::StringRef> &out) {
    for (size_t index = 1; index == 1 || index < line.words().size(); ++index) {
      CARETAKER_TAKE(llvm::StringRef name, line.name(index, "a letter"));
      if (name.contains(','))
        return line.errorAt(index, "separate the letters with blanks, not commas");
      if (!roundLetters.insert(name).second)
        return line.errorAt(index, fmt::format("the letter '{}' is declared twice", name));
      out.push_back(name);
    }
    return llvm::Error::success();
  }

  llvm::Error parseWin(const LineReader &line) {
    CARETAKER_TAKE(llvm::StringRef kind, line.name(1, "a winning condition"));
    game.winText = line.restFrom(1);
    if (kind == "parity" || kind == "stair") {
      game.win = kind == "stair" ? Win::StairParity : Win::Parity;
      if (kind == "stair" && (line.words().size() < 3 || line.words()[2] != "parity"))
        return line.errorAt(2, "expected 'parity' after 'stair'");
      CARETAKER_TAKE(game.greatestDecides, parseParityOrder(line, kind == "stair" ? 3 : 2));
      return llvm::Error::success();
    }
    if (kind == "bounded" || kind == "unbounded") {
      game.win = kind == "bounded" ? Win::Bounded : Win::Unbounded;
      return line.expectEnd(2);
    }
    if (kind == "caret") {
      game.win = Win::Caret;
      game.formula = line.restFrom(2);
      return game.formula.empty() ? line.errorAt(2, "expected a formula") : llvm::Error::success();
    }
    if (kind != "automaton" && kind != "chain" && kind != "limit")
      return line.errorAt(1,
                          fmt::format("there is no winning condition '{}'{}", kind,
                                      suggestion(kind, {"parity", "stair", "bounded", "unbounded",
                                                        "caret", "automaton", "chain", "limit"})));
    game.win = kind == "automaton" ? Win::Automaton : kind == "chain" ? Win::Chain : Win::Limit;
    for (size_t index = 2; index == 2 || index < line.words().size(); ++index) {
      CARETAKER_TAKE(game.automata.emplace_back(), line.name(index, "an automaton's file"));
    }
    if (game.win == Win::Automaton)
      return line.expectEnd(3);
    if (game.automata.size() >= highestLevel)
      return source.errorAt(game.automata[highestLevel - 1],
                            fmt::format("a chain has at most {} automata", highestLevel - 1));
    return llvm::Error::success();
  }

  llvm::Error checkRounds() const {
    if (game.inputs.empty() || game.outputs.empty())
      return source.errorAt((game.inputs.empty() ? game.outputs : game.inputs).front(),
                            "a game in rounds needs both 'inputs' and 'outputs'");
    if (!game.states.empty() || !initial.empty())
      return source.errorAt(initial.empty() ? game.states.front().name : initial,
                            "a game in rounds has no states");
    if (game.level > 1)
      return source.errorAt(singleLines.lookup("level"), "a game in rounds has no stack");
    if (game.win != Win::Caret && game.win != Win::Automaton && game.win != Win::Chain)
      return source.errorAt(game.winText, "a game in rounds has only letters, so it needs "
                                          "'win caret', 'win automaton' or 'win chain'");
    return llvm::Error::success();
  }

  llvm::Error checkArena() {
    if (!game.parameter.empty())
      return source.errorAt(game.parameter,
                            "only a game in rounds, with 'inputs' and 'outputs', has a parameter");
    if (initial.empty())
      return inputError(Place{source.name()}, "this game has no 'initial' line");
    CARETAKER_TAKE(game.initial, stateNamed(initial));
    if ((game.win == Win::Parity || game.win == Win::StairParity) && !withoutPriority.empty())
      return source.errorAt(withoutPriority,
                            fmt::format("the state '{}' needs a 'priority'", withoutPriority));
    if (game.greatestDecides)
      for (GameFile::State &state : game.states)
        state.priority = largestPriority - state.priority;
    return llvm::Error::success();
  }

  llvm::Expected<StateId> stateNamed(llvm::StringRef name) const {
    if (StateId state = stateIds.lookup(name))
      return state;
    std::vector<std::string> names;
    for (const GameFile::State &state : game.states)
      names.push_back(state.name.str());
    return source.errorAt(name, fmt::format("no 'eve' or 'adam' line declares the state '{}'{}",
                                            name, suggestion(name, names)));
  }

  llvm::Error addMove(const LineReader &line) {
    CARETAKER_TAKE(MoveSyntax syntax, parseMove(line));
    if (!syntax.emit.empty())
      return source.errorAt(syntax.emit, "a game's move names its letter with 'on', not 'emit'");
    if (syntax.level > game.level)
      return source.errorAt(syntax.levelText,
                            fmt::format("this move needs the line 'level {}'", syntax.level));
    CARETAKER_TAKE(StateId from, stateNamed(syntax.source));
    CARETAKER_TAKE(StateId to, stateNamed(syntax.target));
    game.moves.push_back({from, to, std::move(syntax)});
    return llvm::Error::success();
  }

  GameFile game;
  const SourceText &source;
  llvm::StringMap<StateId> stateIds;
  llvm::StringMap<llvm::StringRef> singleLines;
  llvm::DenseSet<llvm::StringRef> roundLetters;
  llvm::StringRef initial;
  llvm::StringRef withoutPriority;
};

} // namespace

std::string GameFile::pathOf(llvm::StringRef name) const {
  if (llvm::sys::path::is_absolute(name))
    return name.str();
  llvm::SmallString<128> path = llvm::sys::path::parent_path(source->name());
  llvm::sys::path::append(path, name);
  return path == "-" ? "./-" : path.str().str();
}

llvm::Expected<GameFile> parseGameFile(SourceText source) {
  return GameParser(std::move(source)).parse();
}

} // namespace caretaker
