#include "automata/AutFormat.h"

#include "automata/Syntax.h"
#include "automata/hoa/Hoa.h"
#include "support/Format.h"

#include <llvm/ADT/StringMap.h>

namespace caretaker {
namespace {

/// Reads the declarations in a first pass and the moves in a second, so their order is free.
class AutParser {
public:
  AutParser(const SourceText &source, bool needsAcceptance)
      : source(source), needsAcceptance(needsAcceptance) {}

  llvm::Expected<Automaton> parse() {
    automaton.file = source.name();
    for (LineReader line(source); line.next();)
      if (!line.isMove())
        CARETAKER_TRY(parseDeclaration(line));
    declaresLetters = !firstAlphabetKeyword.empty();

    const char *counted = source.text().begin();
    uint32_t lineNumber = 1;
    for (LineReader line(source); line.next();) {
      if (!line.isMove())
        continue;
      lineNumber += std::count(counted, line.words()[0].begin(), '\n');
      counted = line.words()[0].begin();
      CARETAKER_TAKE(MoveSyntax move, parseMove(line));
      CARETAKER_TRY(addMove(move, lineNumber));
    }
    CARETAKER_TRY(finish());
    return std::move(automaton);
  }

private:
  /// What the text says of a state. Each word is empty unless it was written.
  struct Mentions {
    llvm::StringRef first = {}, declaration = {}, final = {}, priority = {};
    bool isInitial = false, isEntered = false, isLeft = false;
  };

  StateId stateNamed(llvm::StringRef name) {
    StateId &state = stateIds[name];
    if (!state) {
      state = automaton.states.add({name.str()});
      mentions.add({name});
    }
    return state;
  }

  SymbolId symbolNamed(llvm::StringRef name) {
    if (name == emptyStackName)
      return {};
    SymbolId &symbol = symbolIds[name];
    return symbol ? symbol : symbol = automaton.symbols.add(name.str());
  }

  llvm::Error parseDeclaration(const LineReader &line) {
    llvm::StringRef keyword = line.words()[0];
    if (keyword == "calls")
      return parseLetters(line, LetterKind::Call);
    if (keyword == "returns")
      return parseLetters(line, LetterKind::Return);
    if (keyword == "internals" || keyword == "letters")
      return parseLetters(line, LetterKind::Internal);
    if (keyword == "initial")
      return parseInitial(line);
    if (keyword == "accept")
      return parseAcceptance(line);
    if (keyword == "state")
      return parseState(line);
    if (keyword == "version") {
      if (line.restFrom(1) != "1")
        return line.errorAt(1, "this caretaker reads only version 1 of the .aut format");
      return llvm::Error::success();
    }
    return line.errorAt(
        0, fmt::format("expected a declaration or a move 'STATE -> STATE', not '{}'{}", keyword,
                       suggestion(keyword, {"calls", "returns", "internals", "letters", "initial",
                                            "accept", "state"})));
  }

  llvm::Error parseLetters(const LineReader &line, LetterKind kind) {
    llvm::StringRef keyword = line.words()[0];
    if (firstAlphabetKeyword.empty())
      firstAlphabetKeyword = keyword;
    automaton.isVisibly = firstAlphabetKeyword != "letters";
    if (automaton.isVisibly == (keyword == "letters"))
      return line.errorAt(0, fmt::format("'{}' cannot follow '{}': an alphabet is either free or "
                                         "visibly pushdown",
                                         keyword, firstAlphabetKeyword));
    for (size_t index = 1; index < line.words().size(); ++index) {
      CARETAKER_TAKE(llvm::StringRef name, line.name(index, "a letter"));
      LetterId &letter = letterIds[canonicalLetterName(name)];
      if (letter)
        return line.errorAt(index, fmt::format("the letter '{}' is declared twice", name));
      letter = automaton.alphabet.add({name.str(), kind});
    }
    return llvm::Error::success();
  }

  llvm::Error parseInitial(const LineReader &line) {
    for (size_t index = 1; index == 1 || index < line.words().size(); ++index) {
      CARETAKER_TAKE(llvm::StringRef name, line.name(index, "a state"));
      StateId state = stateNamed(name);
      if (!std::exchange(mentions[state].isInitial, true))
        automaton.initial.push_back(state);
    }
    return llvm::Error::success();
  }

  llvm::Error parseAcceptance(const LineReader &line) {
    if (std::exchange(hasAcceptance, true))
      return line.errorAt(0, "there is an 'accept' line already");
    size_t at = 1;
    automaton.isStair = line.words().size() > at && line.words()[at] == "stair";
    at += automaton.isStair;
    llvm::StringRef kind = at < line.words().size() ? line.words()[at] : "";
    if (kind == "parity") {
      automaton.acceptance = Acceptance::Parity;
      CARETAKER_TAKE(greatestDecides, parseParityOrder(line, at + 1));
      return llvm::Error::success();
    }
    if (kind != "buchi" && (automaton.isStair || (kind != "weak" && kind != "finite")))
      return line.errorAt(at, automaton.isStair
                                  ? "expected 'buchi' or 'parity' after 'stair'"
                                  : "expected 'buchi', 'parity', 'stair', 'weak' or 'finite'");
    automaton.acceptance = kind == "buchi"  ? Acceptance::Buchi
                           : kind == "weak" ? Acceptance::Weak
                                            : Acceptance::Finite;
    return line.expectEnd(at + 1);
  }

  llvm::Error parseState(const LineReader &line) {
    CARETAKER_TAKE(llvm::StringRef name, line.name(1, "a state"));
    StateId state = stateNamed(name);
    if (!std::exchange(mentions[state].declaration, name).empty())
      return line.errorAt(1, fmt::format("the state '{}' is declared twice", name));
    if (line.words().size() == 2)
      return llvm::Error::success();
    llvm::StringRef attribute = line.words()[2];
    if (attribute == "final") {
      mentions[state].final = attribute;
      automaton.states[state].priority = 0;
      return line.expectEnd(3);
    }
    if (attribute != "priority")
      return line.errorAt(2, fmt::format("expected 'final' or 'priority', not '{}'", attribute));
    mentions[state].priority = attribute;
    CARETAKER_TAKE(automaton.states[state].priority, line.number(3, "a priority", largestPriority));
    return line.expectEnd(4);
  }

  /// A letter needs no declaration if its parts have one, or if no letter has.
  llvm::Expected<LetterId> letterNamed(llvm::StringRef name) {
    std::string key = canonicalLetterName(name);
    if (LetterId known = letterIds.lookup(key))
      return known;
    LetterKind kind = LetterKind::Internal;
    llvm::SmallVector<llvm::StringRef> parts;
    if (declaresLetters)
      name.split(parts, ',');
    for (llvm::StringRef part : parts) {
      LetterId letter = letterIds.lookup(part);
      if (!letter) {
        std::vector<std::string> names;
        for (const Letter &declared : automaton.alphabet)
          names.push_back(declared.name);
        return source.errorAt(
            part, fmt::format("the letter '{}' is not declared{}", part, suggestion(part, names)));
      }
      kind = std::min(kind, automaton.alphabet[letter].kind);
    }
    return letterIds[key] = automaton.alphabet.add({name.str(), kind});
  }

  llvm::Error checkVisibly(const MoveSyntax &syntax, Transition &move) const {
    if (!move.letter)
      return source.errorAt(syntax.text,
                            "every move of a visibly pushdown automaton reads a "
                            "letter; add 'on', or declare the alphabet with 'letters'");
    auto refuse = [&](llvm::StringRef rule) {
      return source.errorAt(syntax.on, fmt::format("'{}' is {}", syntax.on, rule));
    };
    LetterKind kind = automaton.alphabet[move.letter].kind;
    if (kind == LetterKind::Return && move.top == SymbolId())
      move.pops = true;
    if (kind == LetterKind::Call && (move.pops || move.pushed.size() != 1))
      return refuse("a call, so the move must push one symbol and pop none");
    if (kind == LetterKind::Return && (!move.pops || !move.pushed.empty()))
      return refuse("a return, so the move must pop a symbol or '_', and push none");
    if (kind == LetterKind::Internal && (move.pops || !move.pushed.empty()))
      return refuse("an internal letter, so the move can neither push nor pop");
    return llvm::Error::success();
  }

  llvm::Error addMove(const MoveSyntax &syntax, uint32_t lineNumber) {
    if (!syntax.emit.empty())
      return source.errorAt(syntax.emit, "only a generator emits; an automaton reads with 'on'");
    if (syntax.levelAction != LevelAction::None)
      return source.errorAt(syntax.levelText, "an automaton's stack has only one level");
    if (syntax.emptyLevel != 0)
      return source.errorAt(syntax.text, "an automaton's stack has only one level; write 'top _'");
    Transition move;
    move.source = stateNamed(syntax.source);
    move.target = stateNamed(syntax.target);
    mentions[move.source].isLeft = mentions[move.target].isEntered = true;
    if (!syntax.on.empty()) {
      CARETAKER_TAKE(move.letter, letterNamed(syntax.on));
    }
    if (!syntax.top.empty())
      move.top = symbolNamed(syntax.top);
    move.pops = syntax.pops;
    for (llvm::StringRef symbol : syntax.pushed)
      move.pushed.push_back(symbolNamed(symbol));
    move.line = lineNumber;
    if (automaton.isVisibly)
      CARETAKER_TRY(checkVisibly(syntax, move));
    automaton.transitions.push_back(std::move(move));
    moveTexts.push_back(syntax.text);
    return llvm::Error::success();
  }

  llvm::Error checkState(const Mentions &state) const {
    bool isParity = automaton.acceptance == Acceptance::Parity;
    // An undeclared state that leads nowhere, or that nothing leads to, is most likely a typo.
    bool isOnAPath = state.isLeft && (state.isEntered || state.isInitial);
    if (state.declaration.empty() && (isParity || !isOnAPath)) {
      std::vector<std::string> names;
      for (const Mentions &other : mentions)
        if (!other.declaration.empty())
          names.push_back(other.declaration.str());
      return source.errorAt(state.first, fmt::format("the state '{}' is not declared{}",
                                                     state.first, suggestion(state.first, names)));
    }
    if (isParity && state.priority.empty())
      return source.errorAt(
          state.final.empty() ? state.declaration : state.final,
          fmt::format("under parity acceptance the state '{}' needs 'priority N'", state.first));
    if (!isParity && !state.priority.empty())
      return source.errorAt(state.priority,
                            "priorities are for parity acceptance; mark states 'final' here");
    return llvm::Error::success();
  }

  llvm::Error finish() {
    auto missing = [&](llvm::StringRef what) {
      return inputError(source.placeAt(0), fmt::format("the automaton has no {}", what));
    };
    if (automaton.initial.empty())
      return missing("'initial' line");
    automaton.declaresAcceptance = hasAcceptance;
    if (!hasAcceptance) {
      for (Automaton::State &state : automaton.states)
        state.priority = 0;
      return needsAcceptance ? missing("'accept' line, such as 'accept buchi'")
                             : llvm::Error::success();
    }
    for (const Mentions &state : mentions)
      CARETAKER_TRY(checkState(state));
    if (greatestDecides)
      reversePriorities(automaton);
    if (automaton.acceptance == Acceptance::Weak)
      if (const Transition *move = findAlternatingMove(automaton))
        return source.errorAt(moveTexts[move - automaton.transitions.data()],
                              "the automaton is not weak: this move lies on a cycle through final "
                              "and other states; did you mean 'accept buchi'?");
    return llvm::Error::success();
  }

  const SourceText &source;
  bool needsAcceptance;
  Automaton automaton;
  llvm::StringMap<StateId> stateIds;
  llvm::StringMap<SymbolId> symbolIds;
  llvm::StringMap<LetterId> letterIds;
  IdVector<StateId, Mentions> mentions;
  std::vector<llvm::StringRef> moveTexts;
  llvm::StringRef firstAlphabetKeyword;
  bool declaresLetters = false;
  bool hasAcceptance = false;
  bool greatestDecides = false;
};

} // namespace

void reversePriorities(Automaton &automaton) {
  Priority greatest = 0;
  for (const Automaton::State &state : automaton.states)
    greatest = std::max(greatest, state.priority + state.priority % 2);
  for (Automaton::State &state : automaton.states)
    state.priority = greatest - state.priority;
}

llvm::Expected<Automaton> parseAutomaton(const SourceText &source, bool needsAcceptance) {
  return AutParser(source, needsAcceptance).parse();
}

llvm::Expected<Automaton> readAutomaton(llvm::StringRef path, bool needsAcceptance) {
  CARETAKER_TAKE(SourceText source, SourceText::read(path));
  return looksLikeHoa(source.text()) ? parseHoa(source) : parseAutomaton(source, needsAcceptance);
}

} // namespace caretaker
