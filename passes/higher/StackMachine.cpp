#include "higher/StackMachine.h"

#include "automata/Automaton.h"
#include "support/Format.h"

#include <llvm/ADT/StringSet.h>

namespace caretaker {
namespace {

/// The only version of the format so far. Files that people write may leave it out.
constexpr uint32_t formatVersion = 1;

const char *spellAction(LevelAction action) {
  return action == LevelAction::Copy ? "copy" : action == LevelAction::Drop ? "drop" : "uncopy";
}

llvm::Error parseDeclaration(const LineReader &line, MachineBuilder &builder,
                             llvm::StringSet<> &seen) {
  llvm::StringRef keyword = line.words().front();
  if (!seen.insert(keyword).second)
    return line.errorAt(0, fmt::format("'{}' is given twice", keyword));
  if (keyword == "initial") {
    CARETAKER_TAKE(llvm::StringRef name, line.name(1, "a state"));
    builder.machine.initial = builder.state(name);
  } else if (keyword == "level") {
    CARETAKER_TAKE(builder.machine.level, line.number(1, "a level", highestLevel));
    if (builder.machine.level == 0)
      return line.errorAt(1, "the lowest level is 1");
  } else if (keyword == "player") {
    llvm::StringRef name = line.words().size() > 1 ? line.words()[1] : "";
    if (name != nameOf(Player::Eve) && name != nameOf(Player::Adam))
      return line.errorAt(1, "expected 'eve' or 'adam'");
    builder.machine.player = name == nameOf(Player::Eve) ? Player::Eve : Player::Adam;
  } else if (keyword == "version") {
    CARETAKER_TAKE(uint32_t version, line.number(1, "a version", UINT32_MAX));
    if (version != formatVersion)
      return line.errorAt(1, fmt::format("this caretaker reads only version {}", formatVersion));
  } else {
    return line.errorAt(0, fmt::format("expected 'level', 'initial' or a move, not '{}'{}", keyword,
                                       suggestion(keyword, {"level", "initial"})));
  }
  return line.expectEnd(2);
}

/// Whether one move needs a stack to be empty from which the other removes a member.
bool excludeEachOther(const MachineMove &first, const MachineMove &second) {
  auto emptiesFor = [](const MachineMove &test, const MachineMove &move) {
    return (move.action == LevelAction::Drop || move.action == LevelAction::Uncopy) &&
           move.actionLevel <= test.emptyLevel;
  };
  return emptiesFor(first, second) || emptiesFor(second, first);
}

llvm::Error requireOneChoice(const StackMachine &strategy) {
  // A move is filed under what it reads and what it tests, and under `some` for each of the two.
  constexpr uint32_t nothing = 0, some = 1, firstName = 2;
  llvm::DenseMap<std::tuple<StateId, uint32_t, uint32_t>, llvm::SmallVector<const MachineMove *, 1>>
      filed;
  for (const MachineMove &move : strategy.moves) {
    uint32_t read = move.on ? firstName + move.on.index() : nothing;
    uint32_t top = !move.top ? nothing : *move.top ? firstName + 1 + move.top->index() : firstName;
    for (uint32_t otherRead : {read == nothing ? some : read, nothing})
      for (uint32_t otherTop : {top == nothing ? some : top, nothing})
        for (const MachineMove *other : filed.lookup({move.source, otherRead, otherTop}))
          if (!excludeEachOther(move, *other))
            return inputError(
                strategy.placeOf(move),
                fmt::format("a strategy is deterministic, but '{}' clashes with '{}' on line {}",
                            strategy.spell(move), strategy.spell(*other),
                            strategy.placeOf(*other).line));
    for (uint32_t ownRead : {read, some})
      for (uint32_t ownTop : {top, some})
        filed[{move.source, ownRead, ownTop}].push_back(&move);
  }
  return llvm::Error::success();
}

} // namespace

IdVector<StateId, std::vector<uint32_t>> StackMachine::movesBySource() const {
  IdVector<StateId, std::vector<uint32_t>> result(states.size());
  for (uint32_t index = 0; index < moves.size(); ++index)
    result[moves[index].source].push_back(index);
  return result;
}

Place StackMachine::placeOf(const MachineMove &move) const {
  return source ? source->placeAt(move.offset) : Place();
}

std::string StackMachine::spell(const MachineMove &move) const {
  std::string text = fmt::format("{} -> {}", states[move.source].name, states[move.target].name);
  if (move.on)
    text += " on " + letters[move.on];
  if (move.emit)
    text += " emit " + letters[move.emit];
  if (move.emptyLevel > 1)
    text += fmt::format(" empty {}", move.emptyLevel);
  text += spellStackClauses(symbols, move.emptyLevel > 1 ? std::nullopt : move.top, move.pops,
                            move.pushed);
  if (move.action != LevelAction::None)
    text += fmt::format(" {} {}", spellAction(move.action), move.actionLevel);
  return text;
}

std::string printStackMachine(const StackMachine &machine) {
  std::string text = fmt::format("version {}\nlevel {}\n", formatVersion, machine.level);
  if (machine.player)
    text += fmt::format("player {}\n", nameOf(*machine.player));
  text += fmt::format("initial {}\n", machine.states[machine.initial].name);
  for (const std::vector<uint32_t> &leaving : machine.movesBySource())
    for (uint32_t index : leaving)
      text += machine.spell(machine.moves[index]) + "\n";
  return text;
}

MachineBuilder::MachineBuilder(const SourceText &source) : source(source) {
  machine.source = std::make_shared<SourceText>(source);
}

StateId MachineBuilder::state(llvm::StringRef name) {
  StateId &id = stateIds[name];
  if (!id)
    id = machine.states.add({.name = name.str()});
  return id;
}

SymbolId MachineBuilder::symbol(llvm::StringRef name) {
  if (name == emptyStackName)
    return {};
  SymbolId &id = symbolIds[name];
  if (!id)
    id = machine.symbols.add(name.str());
  return id;
}

LetterId MachineBuilder::letter(llvm::StringRef name) {
  if (name.empty())
    return {};
  LetterId &id = letterIds[name];
  if (!id)
    id = machine.letters.add(name.str());
  return id;
}

llvm::Error MachineBuilder::addMove(const MoveSyntax &syntax) {
  if (uint32_t needed = std::max(syntax.level, syntax.emptyLevel); needed > machine.level)
    return source.errorAt(syntax.level == needed ? syntax.levelText : syntax.text,
                          fmt::format("this move needs a stack of level {}, but the level is {}; "
                                      "declare 'level {}'",
                                      needed, machine.level, needed));
  MachineMove move;
  move.source = state(syntax.source);
  move.target = state(syntax.target);
  move.on = letter(syntax.on);
  move.emit = letter(syntax.emit);
  if (!syntax.top.empty())
    move.top = symbol(syntax.top);
  move.emptyLevel = std::max(syntax.emptyLevel, 1U);
  move.pops = syntax.pops;
  for (llvm::StringRef name : syntax.pushed)
    move.pushed.push_back(symbol(name));
  move.action = syntax.levelAction;
  move.actionLevel = syntax.level;
  move.offset = syntax.text.data() - source.text().data();
  machine.moves.push_back(std::move(move));
  return llvm::Error::success();
}

llvm::Expected<StackMachine> parseStackMachine(const SourceText &source) {
  MachineBuilder builder(source);
  llvm::StringSet<> seen;
  std::vector<MoveSyntax> moves;
  for (LineReader line(source); line.next();) {
    if (line.isMove()) {
      CARETAKER_TAKE(moves.emplace_back(), parseMove(line));
    } else {
      CARETAKER_TRY(parseDeclaration(line, builder, seen));
    }
  }
  if (!builder.machine.initial)
    return source.errorAt(source.text().take_front(0), "there is no 'initial' line");
  for (const MoveSyntax &move : moves)
    CARETAKER_TRY(builder.addMove(move));
  return std::move(builder.machine);
}

llvm::Expected<StackMachine> parseNestedStrategy(const SourceText &source) {
  CARETAKER_TAKE(StackMachine strategy, parseStackMachine(source));
  if (!strategy.player)
    return inputError(Place{source.name()}, "this strategy has no 'player' line");
  for (const MachineMove &move : strategy.moves)
    if (move.on && move.emit)
      return inputError(strategy.placeOf(move), "a move has 'on' or 'emit', not both");
  CARETAKER_TRY(requireOneChoice(strategy));
  return strategy;
}

} // namespace caretaker
