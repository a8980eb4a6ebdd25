#include "automata/hoa/Hoa.h"

#include "automata/hoa/HoaTokens.h"
#include "automata/hoa/Marked.h"
#include "support/Format.h"

#include <llvm/ADT/BitVector.h>
#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringMap.h>

namespace caretaker {
namespace {

/// Without a `letters:` header every set of propositions is a letter.
constexpr uint32_t mostPropositions = 12;
/// One bit of `Marks` each.
constexpr uint32_t mostSets = 64;
/// A condition is evaluated once for each edge.
constexpr size_t mostConditionNodes = 1000;
/// Keeps the recursion shallow.
constexpr unsigned deepestNesting = 200;
/// An edge is a move for each of its letters, at some 50 bytes.
constexpr size_t mostHoaMoves = 4'000'000;

/// A proposition's name as part of a letter's, which is one word of an .aut file or of a word.
std::string asWord(std::string name) {
  for (char &character : name)
    if (llvm::isSpace(character) || llvm::StringRef("#,()>").contains(character))
      character = '_';
  return name.empty() || name == "_" ? "__" : name;
}

class HoaParser {
public:
  HoaParser(const SourceText &source, HoaTokens tokens)
      : source(source), tokens(std::move(tokens)) {}

  llvm::Expected<Automaton> parse() {
    structure.file = source.name();
    CARETAKER_TRY(tokens.expect("HOA:"));
    CARETAKER_TRY(tokens.expect("v1"));
    while (tokens.peek() != "--BODY--")
      CARETAKER_TRY(parseHeader());
    if (marked.condition.nodes.empty())
      return tokens.errorHere("the header has no 'Acceptance:'");
    size_t body = tokens.position + 1;
    CARETAKER_TRY(lettersAt ? listNamedLetters() : listAllLetters());
    for (size_t position : aliasesAt) {
      tokens.position = position;
      llvm::StringRef name = tokens.take();
      CARETAKER_TAKE(llvm::BitVector letters, parseLabel(0));
      aliases[name] = std::move(letters);
    }

    for (tokens.position = body; tokens.takeIf("State:");)
      CARETAKER_TRY(parseState());
    CARETAKER_TRY(tokens.expect("--END--"));
    if (!tokens.peek().empty())
      return tokens.errorHere("a file can hold only one automaton");
    if (std::optional<Automaton> automaton = withPriorities(marked, mostHoaMoves))
      return std::move(*automaton);
    return tooLarge();
  }

private:
  llvm::Error tooLarge() const {
    return tokens.errorHere(fmt::format("the automaton has more than {} moves", mostHoaMoves));
  }

  llvm::Expected<StateId> parseStateNumber() {
    CARETAKER_TAKE(uint32_t number, tokens.takeNumber("a state", stateBound));
    if (tokens.peek() == "&")
      return tokens.errorHere("alternating automata are not supported");
    StateId &state = states[number];
    if (!state) {
      state = structure.states.add({fmt::format("q{}", number)});
      marked.stateMarks.add(0);
    }
    return state;
  }

  llvm::Error parseHeader() {
    llvm::StringRef name = tokens.peek();
    if (!name.ends_with(':') || tokens.atString())
      return tokens.errorHere("expected a header or '--BODY--'");
    tokens.take();
    if (name == "States:") {
      CARETAKER_TAKE(stateBound, tokens.takeNumber("the number of states"));
    } else if (name == "Start:") {
      CARETAKER_TAKE(structure.initial.emplace_back(), parseStateNumber());
    } else if (name == "AP:") {
      return parsePropositions();
    } else if (name == "Acceptance:") {
      CARETAKER_TAKE(setCount, tokens.takeNumber("the number of sets", mostSets + 1));
      return parseCondition(0);
    } else {
      if (name == "Alias:")
        aliasesAt.push_back(tokens.position);
      else if (name == "letters:")
        lettersAt = tokens.position;
      else if (llvm::isUpper(name[0]))
        return source.errorAt(name, fmt::format("the header '{}' is not supported", name));
      while (!tokens.atSection())
        tokens.take();
    }
    return llvm::Error::success();
  }

  llvm::Error parsePropositions() {
    propositionsAt = tokens.peek();
    CARETAKER_TAKE(uint32_t count, tokens.takeNumber("the number of propositions"));
    for (; count > 0; --count) {
      llvm::StringRef token = tokens.peek();
      if (!tokens.atString())
        return tokens.errorHere("expected the name of a proposition, in quotes");
      propositions.push_back(asWord(tokens.takeString()));
      if (!propositionNamed.try_emplace(propositions.back(), propositions.size() - 1).second)
        return source.errorAt(token,
                              fmt::format("two propositions are named '{}'", propositions.back()));
    }
    return llvm::Error::success();
  }

  void addLetter(llvm::ArrayRef<uint32_t> holding) {
    std::vector<llvm::StringRef> parts;
    for (uint32_t proposition : holding) {
      parts.emplace_back(propositions[proposition]);
      lettersWith[proposition].push_back(structure.alphabet.size());
    }
    structure.alphabet.add({parts.empty() ? "_" : llvm::join(parts, ",")});
  }

  /// Letter i has the propositions of the bits of i, the order that edges without labels have.
  llvm::Error listAllLetters() {
    if (propositions.size() > mostPropositions)
      return source.errorAt(propositionsAt,
                            fmt::format("with more than {} propositions, a header such as "
                                        "'letters: \"a\" \"a,b\"' must list the sets that occur",
                                        mostPropositions));
    lettersWith.resize(propositions.size());
    for (uint32_t bits = 0; bits < 1U << propositions.size(); ++bits) {
      llvm::SmallVector<uint32_t> holding;
      for (uint32_t proposition = 0; proposition < propositions.size(); ++proposition)
        if (bits >> proposition & 1)
          holding.push_back(proposition);
      addLetter(holding);
    }
    return llvm::Error::success();
  }

  llvm::Error listNamedLetters() {
    lettersWith.resize(propositions.size());
    llvm::StringMap<bool> listed;
    for (tokens.position = *lettersAt; !tokens.atSection();) {
      llvm::StringRef token = tokens.peek();
      if (!tokens.atString())
        return tokens.errorHere("expected a letter, in quotes");
      std::string name = tokens.takeString();
      llvm::SmallVector<uint32_t> holding;
      for (llvm::StringRef part : llvm::split(name, ','))
        if (auto known = propositionNamed.find(asWord(part.str())); known != propositionNamed.end())
          holding.push_back(known->second);
        else if (name != "_")
          return source.errorAt(token, fmt::format("there is no proposition '{}'", part));
      addLetter(holding);
      if (std::exchange(listed[canonicalLetterName(structure.alphabet.back().name)], true))
        return source.errorAt(token, "this letter is listed twice");
    }
    return llvm::Error::success();
  }

  llvm::Error checkDepth(unsigned depth) const {
    if (depth <= deepestNesting)
      return llvm::Error::success();
    return tokens.errorHere(fmt::format("brackets nest more than {} deep", deepestNesting));
  }

  /// Appends a disjunction, or with `isConjunction` one of its terms, so that its root is last.
  llvm::Error parseCondition(unsigned depth, bool isConjunction = false) {
    std::vector<MarkCondition::Node> &nodes = marked.condition.nodes;
    std::optional<uint32_t> left;
    do {
      CARETAKER_TRY(isConjunction ? parseConditionAtom(depth) : parseCondition(depth, true));
      if (uint32_t right = nodes.size() - 1; left)
        nodes.push_back({isConjunction ? MarkCondition::Kind::And : MarkCondition::Kind::Or, 0,
                         false, *left, right});
      left = nodes.size() - 1;
    } while (tokens.takeIf(isConjunction ? "&" : "|"));
    return llvm::Error::success();
  }

  llvm::Error parseConditionAtom(unsigned depth) {
    using Kind = MarkCondition::Kind;
    std::vector<MarkCondition::Node> &nodes = marked.condition.nodes;
    CARETAKER_TRY(checkDepth(depth));
    if (nodes.size() > mostConditionNodes)
      return tokens.errorHere(
          fmt::format("the condition has more than {} parts", mostConditionNodes));
    if (tokens.takeIf("(")) {
      CARETAKER_TRY(parseCondition(depth + 1));
      return tokens.expect(")");
    }
    if (tokens.peek() == "t" || tokens.peek() == "f") {
      nodes.push_back({tokens.take() == "t" ? Kind::True : Kind::False});
      return llvm::Error::success();
    }
    if (tokens.peek() != "Inf" && tokens.peek() != "Fin")
      return tokens.errorHere("expected 'Inf', 'Fin', 't', 'f' or '('");
    MarkCondition::Node &atom = nodes.emplace_back();
    atom.kind = tokens.take() == "Inf" ? Kind::Inf : Kind::Fin;
    CARETAKER_TRY(tokens.expect("("));
    atom.isComplemented = tokens.takeIf("!");
    CARETAKER_TAKE(atom.set, tokens.takeNumber("an acceptance set", setCount));
    return tokens.expect(")");
  }

  /// The letters that satisfy a formula over the propositions.
  llvm::Expected<llvm::BitVector> parseLabel(unsigned depth) {
    CARETAKER_TRY(checkDepth(depth));
    llvm::BitVector any(structure.alphabet.size());
    do {
      llvm::BitVector all(structure.alphabet.size(), true);
      do {
        bool isNegated = false;
        while (tokens.takeIf("!"))
          isNegated = !isNegated;
        CARETAKER_TAKE(llvm::BitVector letters, parseLabelAtom(depth));
        all &= isNegated ? letters.flip() : letters;
      } while (tokens.takeIf("&"));
      any |= all;
    } while (tokens.takeIf("|"));
    return any;
  }

  llvm::Expected<llvm::BitVector> parseLabelAtom(unsigned depth) {
    if (tokens.takeIf("(")) {
      CARETAKER_TAKE(llvm::BitVector letters, parseLabel(depth + 1));
      CARETAKER_TRY(tokens.expect(")"));
      return letters;
    }
    if (tokens.peek() == "t" || tokens.peek() == "f")
      return llvm::BitVector(structure.alphabet.size(), tokens.take() == "t");
    if (tokens.peek().starts_with('@')) {
      if (!aliases.contains(tokens.peek()))
        return tokens.errorHere(fmt::format("the alias '{}' is not defined", tokens.peek()));
      return aliases[tokens.take()];
    }
    CARETAKER_TAKE(uint32_t proposition, tokens.takeNumber("a proposition", propositions.size()));
    llvm::BitVector letters(structure.alphabet.size());
    for (uint32_t letter : lettersWith[proposition])
      letters.set(letter);
    return letters;
  }

  llvm::Expected<std::optional<llvm::BitVector>> parseOptionalLabel() {
    if (!tokens.takeIf("["))
      return std::nullopt;
    CARETAKER_TAKE(llvm::BitVector letters, parseLabel(0));
    CARETAKER_TRY(tokens.expect("]"));
    return letters;
  }

  llvm::Expected<Marks> parseMarks() {
    Marks marks = 0;
    if (tokens.takeIf("{"))
      while (!tokens.takeIf("}")) {
        CARETAKER_TAKE(uint32_t set, tokens.takeNumber("an acceptance set", setCount));
        marks |= Marks{1} << set;
      }
    return marks;
  }

  llvm::Error parseState() {
    CARETAKER_TAKE(std::optional<llvm::BitVector> stateLabel, parseOptionalLabel());
    CARETAKER_TAKE(StateId state, parseStateNumber());
    if (tokens.atString())
      tokens.take();
    CARETAKER_TAKE(marked.stateMarks[state], parseMarks());
    for (size_t unlabelled = 0; !tokens.atSection();) {
      CARETAKER_TAKE(std::optional<llvm::BitVector> label, parseOptionalLabel());
      if (!label && !(label = stateLabel)) {
        if (lettersAt || unlabelled == structure.alphabet.size())
          return tokens.errorHere("this edge needs a label");
        label = llvm::BitVector(structure.alphabet.size()).set(unlabelled++);
      }
      CARETAKER_TAKE(StateId target, parseStateNumber());
      CARETAKER_TAKE(Marks marks, parseMarks());
      if (structure.transitions.size() + label->count() > mostHoaMoves)
        return tooLarge();
      for (unsigned letter : label->set_bits()) {
        structure.transitions.push_back({state, target, LetterId(letter), {}, false, {}});
        marked.edgeMarks.push_back(marks);
      }
    }
    return llvm::Error::success();
  }

  const SourceText &source;
  HoaTokens tokens;
  MarkedAutomaton marked;
  Automaton &structure = marked.structure;
  uint32_t stateBound = UINT32_MAX - 2, setCount = 0;
  llvm::DenseMap<uint32_t, StateId> states;
  std::vector<std::string> propositions;
  llvm::StringMap<uint32_t> propositionNamed;
  std::vector<std::vector<uint32_t>> lettersWith;
  llvm::StringMap<llvm::BitVector> aliases;
  // Headers may come in any order, so these are read once the propositions are known.
  llvm::StringRef propositionsAt;
  std::optional<size_t> lettersAt;
  std::vector<size_t> aliasesAt;
};

} // namespace

bool looksLikeHoa(llvm::StringRef text) {
  return text.substr(hoaSpaceLength(text)).starts_with("HOA:");
}

llvm::Expected<Automaton> parseHoa(const SourceText &source) {
  CARETAKER_TAKE(HoaTokens tokens, HoaTokens::of(source));
  return HoaParser(source, std::move(tokens)).parse();
}

} // namespace caretaker
