#include "automata/Syntax.h"

#include "support/Format.h"

#include <llvm/ADT/StringExtras.h>

namespace caretaker {
namespace {

constexpr llvm::StringLiteral clauseNames[] = {"on",   "emit", "top",    "pop",  "push",
                                               "copy", "drop", "uncopy", "empty"};

/// Adds the words of the line that starts at `at`, and returns the start of the next.
const char *splitLine(const char *at, const char *end,
                      llvm::SmallVectorImpl<llvm::StringRef> &words) {
  auto isArrow = [&] { return *at == '-' && at + 1 != end && at[1] == '>'; };
  // Most characters of a name come after all of these.
  auto endsWord = [&] { return *at <= '-' && (llvm::isSpace(*at) || *at == '#' || isArrow()); };
  while (at != end && *at != '\n' && *at != '#') {
    const char *start = at;
    if (isArrow())
      at += 2;
    else
      while (at != end && !endsWord())
        ++at;
    if (at == start)
      ++at;
    else
      words.emplace_back(start, at - start);
  }
  at = std::find(at, end, '\n');
  return at == end ? end : at + 1;
}

/// Reads the clauses of one move, from left to right.
class ClauseParser {
public:
  ClauseParser(const LineReader &line, MoveSyntax &move) : line(line), move(move) {}

  llvm::Error parseAll() {
    while (at < line.words().size())
      CARETAKER_TRY(parseClause(line.words()[at++]));
    return llvm::Error::success();
  }

private:
  llvm::Error parseClause(llvm::StringRef clause) {
    if (clause == "on" || clause == "emit") {
      llvm::StringRef &letter = clause == "on" ? move.on : move.emit;
      if (!letter.empty())
        return repeated();
      CARETAKER_TAKE(letter, line.name(at++, "a letter"));
      return llvm::Error::success();
    }
    if (clause == "top" || clause == "pop")
      return parseTest(clause == "pop");
    if (clause == "push")
      return parsePush();
    if (clause == "empty")
      return parseEmpty();
    if (startsClause(clause))
      return parseLevelAction(clause);
    std::vector<std::string> known(std::begin(clauseNames), std::end(clauseNames));
    return line.errorAt(
        at - 1, fmt::format("a move has no clause '{}'{}", clause, suggestion(clause, known)));
  }

  llvm::Error parseTest(bool pops) {
    bool &seen = pops ? move.pops : hasTop;
    if (seen)
      return repeated();
    seen = true;
    CARETAKER_TAKE(llvm::StringRef symbol, line.name(at++, "a stack symbol or '_'"));
    if (!move.top.empty() && move.top != symbol)
      return line.errorAt(at - 1, fmt::format("'{}' and '{}' cannot both be on top of the stack",
                                              move.top, symbol));
    move.top = symbol;
    return llvm::Error::success();
  }

  llvm::Error parseEmpty() {
    if (move.emptyLevel != 0)
      return repeated();
    if (!move.top.empty() && move.top != emptyStackName)
      return line.errorAt(at - 1, fmt::format("an empty stack has no '{}' on top", move.top));
    CARETAKER_TAKE(move.emptyLevel, line.number(at, "a level", UINT16_MAX));
    if (move.emptyLevel < 2)
      return line.errorAt(at, "'empty' needs a level of 2 or more; for level 1 write 'top _'");
    move.top = emptyStackName;
    ++at;
    return llvm::Error::success();
  }

  llvm::Error parsePush() {
    if (!move.pushed.empty())
      return repeated();
    do {
      CARETAKER_TAKE(llvm::StringRef symbol, line.name(at++, "a stack symbol"));
      if (symbol == emptyStackName)
        return line.errorAt(at - 1, "'_' is the empty stack, and cannot be pushed");
      move.pushed.push_back(symbol);
    } while (at < line.words().size() && !startsClause(line.words()[at]));
    return llvm::Error::success();
  }

  llvm::Error parseLevelAction(llvm::StringRef clause) {
    if (move.levelAction != LevelAction::None)
      return line.errorAt(at - 1, "a move takes only one of 'copy', 'drop' and 'uncopy'");
    move.levelAction = clause == "copy"   ? LevelAction::Copy
                       : clause == "drop" ? LevelAction::Drop
                                          : LevelAction::Uncopy;
    CARETAKER_TAKE(move.level, line.number(at, "a level", UINT16_MAX));
    if (move.level < 2)
      return line.errorAt(at, fmt::format("'{}' needs a level of 2 or more", clause));
    move.levelText = line.words()[at++];
    return llvm::Error::success();
  }

  llvm::Error repeated() const {
    return line.errorAt(at - 1, fmt::format("this move has '{}' twice", line.words()[at - 1]));
  }

  const LineReader &line;
  MoveSyntax &move;
  size_t at = 3;
  bool hasTop = false;
};

} // namespace

bool startsClause(llvm::StringRef word) { return llvm::is_contained(clauseNames, word); }

bool LineReader::next() {
  current.clear();
  while (current.empty() && !unread.empty())
    unread = unread.drop_front(splitLine(unread.begin(), unread.end(), current) - unread.begin());
  return !current.empty();
}

llvm::StringRef LineReader::restFrom(size_t index) const {
  const char *end = current.back().end();
  const char *start = index < current.size() ? current[index].begin() : end;
  return {start, static_cast<size_t>(end - start)};
}

llvm::Error LineReader::errorAt(size_t index, std::string cause) const {
  return text.errorAt(restFrom(index), std::move(cause));
}

llvm::Expected<llvm::StringRef> LineReader::name(size_t index, llvm::StringRef what) const {
  if (index >= current.size() || current[index] == "->")
    return errorAt(index, fmt::format("expected {}", what));
  return current[index];
}

llvm::Expected<uint32_t> LineReader::number(size_t index, llvm::StringRef what,
                                            uint32_t largest) const {
  uint32_t value = 0;
  if (index >= current.size() || current[index].getAsInteger(10, value) || value > largest)
    return errorAt(index, fmt::format("expected {}: a whole number up to {}", what, largest));
  return value;
}

llvm::Error LineReader::expectEnd(size_t index) const {
  if (index >= current.size())
    return llvm::Error::success();
  return errorAt(index, fmt::format("expected the end of the line, not '{}'", current[index]));
}

llvm::Expected<MoveSyntax> parseMove(const LineReader &line) {
  MoveSyntax move;
  move.text = line.restFrom(0);
  CARETAKER_TAKE(move.source, line.name(0, "a state"));
  CARETAKER_TAKE(move.target, line.name(2, "the state that the move leads to"));
  CARETAKER_TRY(ClauseParser(line, move).parseAll());
  return move;
}

llvm::Expected<bool> parseParityOrder(const LineReader &line, size_t index) {
  llvm::ArrayRef<llvm::StringRef> words = line.words();
  if (index >= words.size() || (words[index] != "min" && words[index] != "max"))
    return line.errorAt(index, "expected 'min even' or 'max even'");
  if (index + 1 >= words.size() || words[index + 1] != "even")
    return line.errorAt(index + 1, "expected 'even'");
  CARETAKER_TRY(line.expectEnd(index + 2));
  return words[index] == "max";
}

} // namespace caretaker
