#include "games/file/WordCondition.h"

#include "automata/Adapters.h"
#include "automata/Determinize.h"

#include <llvm/ADT/DenseMap.h>

namespace caretaker {
namespace {

LetterMap matchByParts(const Automaton &automaton, const Alphabet &alphabet) {
  LetterMap letters = matchByName(automaton, alphabet);
  for (LetterId letter : alphabet.ids()) {
    llvm::SmallVector<llvm::StringRef> parts;
    llvm::StringRef(alphabet[letter].name).split(parts, ',');
    if (parts.size() == 1)
      continue;
    letters.meanings[letter].clear();
    for (LetterId meaning : automaton.alphabet.ids())
      if (llvm::all_of(llvm::split(automaton.alphabet[meaning].name, ','),
                       [&](llvm::StringRef part) { return llvm::is_contained(parts, part); }))
        letters.meanings[letter].push_back(meaning);
  }
  return letters;
}

llvm::Expected<LetterKind> visibleKind(const GameFile &file, const MoveSyntax &move) {
  size_t changes = move.pushed.size() + move.pops;
  if (changes > 1)
    return file.source->errorAt(move.text,
                                "the condition reads a push as one call and a pop as one "
                                "return, so a move may push or pop only one symbol");
  if (changes == 1 && move.on.empty())
    return file.source->errorAt(move.text, "the condition reads a push as a call and a pop as a "
                                           "return, so this move needs a letter: add 'on'");
  return changes == 0 ? LetterKind::Internal : move.pops ? LetterKind::Return : LetterKind::Call;
}

} // namespace

llvm::Expected<WordLetters> lettersOf(const GameFile &file, const GameRules &rules,
                                      bool seesStack) {
  WordLetters letters;
  llvm::DenseMap<std::pair<llvm::StringRef, LetterKind>, LetterId> known;
  for (auto [index, name] : llvm::enumerate(rules.letters)) {
    LetterKind kind = LetterKind::Internal;
    if (seesStack && !file.isInRounds()) {
      CARETAKER_TAKE(kind, visibleKind(file, file.moves[index].syntax));
    }
    LetterId &letter = known[{name, kind}];
    if (!letter && !name.empty())
      letter = letters.alphabet.add({name, kind});
    letters.ofRule.add(letter);
  }
  return letters;
}

Automaton overLetters(const Automaton &automaton, const Alphabet &alphabet) {
  LetterMap letters = matchByParts(automaton, alphabet);
  IdVector<LetterId, std::vector<LetterId>> readers(automaton.alphabet.size());
  Automaton result = automaton;
  result.alphabet = alphabet;
  for (LetterId letter : alphabet.ids()) {
    LetterKind &kind = result.alphabet[letter].kind = LetterKind::Internal;
    for (LetterId meaning : letters.meanings[letter]) {
      readers[meaning].push_back(letter);
      kind = std::min(kind, automaton.alphabet[meaning].kind);
    }
  }
  for (Transition &move : std::exchange(result.transitions, {})) {
    if (!move.letter) {
      result.transitions.push_back(move);
      continue;
    }
    LetterKind kind = automaton.alphabet[move.letter].kind;
    for (LetterId letter : readers[move.letter]) {
      result.isVisibly &= result.alphabet[letter].kind == kind;
      move.letter = letter;
      result.transitions.push_back(move);
    }
  }
  return result;
}

llvm::Expected<Automaton> visiblyOverLetters(const Automaton &automaton, const Alphabet &alphabet) {
  return relabel(automaton, matchByParts(automaton, alphabet));
}

llvm::Expected<std::unique_ptr<StairVpa>>
conditionAutomaton(const WordCondition &condition, const Alphabet &alphabet, Budget &budget) {
  if (!condition.automaton)
    return determinize(condition.translate(alphabet, false, budget), budget);
  CARETAKER_TAKE(Automaton visibly, visiblyOverLetters(*condition.automaton, alphabet));
  return asStairVpa(visibly, budget);
}

} // namespace caretaker
