#pragma once

#include "automata/Alphabet.h"

#include <random>
#include <set>
#include <string>
#include <vector>

// CARET straight from its definition, sharing nothing with the translation that it checks.

namespace caretaker::naive {

/// An operator with its operands, or an atom such as "call f".
struct Formula {
  std::string symbol;
  std::vector<Formula> operands;

  /// In the syntax of specs, fully bracketed.
  std::string text() const {
    if (operands.size() == 2)
      return "(" + operands[0].text() + ") " + symbol + " (" + operands[1].text() + ")";
    return operands.empty() ? symbol : symbol + " (" + operands[0].text() + ")";
  }

  size_t height() const {
    size_t below = 0;
    for (const Formula &operand : operands)
      below = std::max(below, operand.height());
    return below + 1;
  }

  /// Whether one of its atoms is "call f", "return f" or "in f".
  bool names(const std::string &function) const {
    return symbol.ends_with(" " + function) ||
           llvm::any_of(operands, [&](const Formula &operand) { return operand.names(function); });
  }
};

template <class Items> const auto &pick(std::mt19937 &random, const Items &items) {
  return items[random() % std::size(items)];
}

inline Formula randomFormula(std::mt19937 &random, const std::vector<std::string> &atoms,
                             unsigned height) {
  static const std::string unary[] = {"!",  "!",  "X",  "F",  "G", "Xa", "Fa",
                                      "Ga", "Xc", "Fc", "Gc", "Y", "O",  "H"};
  static const std::string binary[] = {"&", "|", "->", "<->", "U", "W", "R", "Ua", "Wa", "Uc", "S"};
  if (height == 0 || random() % 8 == 0)
    return {pick(random, atoms)};
  Formula formula{random() % 2 ? pick(random, unary) : pick(random, binary)};
  for (int count = llvm::is_contained(unary, formula.symbol) ? 1 : 2; count > 0; --count)
    formula.operands.push_back(randomFormula(random, atoms, height - 1));
  return formula;
}

struct Position {
  LetterKind kind = LetterKind::Internal;
  std::set<std::string> atoms;
};

using Word = std::vector<Position>;

/// The word `stem loop loop ...`, unrolled until every subformula repeats with the loop.
class Lasso {
public:
  Lasso(const Word &stem, const Word &loop, size_t formulaHeight) : word(stem) {
    size_t rounds = stem.size() + 2 * formulaHeight + 3;
    length = stem.size() + rounds * loop.size();
    // Calls of the last round may return in later ones.
    for (size_t round = 0; round < rounds + loop.size() + 1; ++round)
      word.insert(word.end(), loop.begin(), loop.end());
    auto fold = [&](size_t at) {
      return at < length ? at : length - loop.size() + (at - length) % loop.size();
    };

    global = abstract = caller = past = Path(word.size(), none);
    std::vector<size_t> open;
    for (size_t at = 0; at + 1 < word.size(); ++at) {
      global[at] = fold(at + 1);
      past[at + 1] = at;
      if (word[at].kind == LetterKind::Return && !open.empty()) {
        abstract[open.back()] = fold(at);
        open.pop_back();
      }
      caller[at] = open.empty() ? none : open.back();
      if (word[at].kind == LetterKind::Call)
        open.push_back(at);
      else if (word[at + 1].kind != LetterKind::Return)
        abstract[at] = fold(at + 1);
    }
  }

  bool satisfies(const Formula &formula) const { return evaluate(formula)[0]; }

private:
  using Truths = std::vector<bool>;
  using Path = std::vector<size_t>;
  static constexpr size_t none = SIZE_MAX;

  template <class Test> Truths where(Test test) const {
    Truths truths(length);
    for (size_t at = 0; at < length; ++at)
      truths[at] = test(at);
    return truths;
  }

  Truths negate(const Truths &truths) const {
    return where([&](size_t at) { return !truths[at]; });
  }

  Truths next(const Path &path, const Truths &truths) const {
    return where([&](size_t at) { return path[at] != none && truths[path[at]]; });
  }

  Truths until(const Path &path, const Truths &left, const Truths &right) const {
    return where([&](size_t at) {
      for (size_t steps = 0; at != none && steps <= length; at = path[at], ++steps)
        if (right[at] || !left[at])
          return static_cast<bool>(right[at]);
      return false;
    });
  }

  Truths atom(const std::string &name) const {
    if (name.starts_with("in "))
      return evaluate({"Xc", {{"Fc", {{"call " + name.substr(3)}}}}});
    return where([&](size_t at) {
      return name == "true" || word[at].atoms.contains(name) ||
             (name == "is_call" && word[at].kind == LetterKind::Call) ||
             (name == "is_return" && word[at].kind == LetterKind::Return);
    });
  }

  Truths evaluate(const Formula &formula) const {
    const std::string &symbol = formula.symbol;
    if (formula.operands.empty())
      return atom(symbol);
    Truths right = evaluate(formula.operands.back());
    Truths left = formula.operands.size() == 2 ? evaluate(formula.operands[0]) : atom("true");
    const Path &path = symbol.ends_with('a')               ? abstract
                       : symbol.ends_with('c')             ? caller
                       : symbol.find_first_of("YOHS") == 0 ? past
                                                           : global;
    switch (symbol[0]) {
    case '!': return negate(right);
    case '&': return where([&](size_t at) { return left[at] && right[at]; });
    case '|': return where([&](size_t at) { return left[at] || right[at]; });
    case '-': return where([&](size_t at) { return !left[at] || right[at]; });
    case '<': return where([&](size_t at) { return left[at] == right[at]; });
    case 'X':
    case 'Y': return next(path, right);
    case 'G':
    case 'H': return negate(until(path, left, negate(right)));
    case 'R': return negate(until(path, negate(left), negate(right)));
    case 'W':
      return negate(
          until(path, negate(right), where([&](size_t at) { return !left[at] && !right[at]; })));
    default: return until(path, left, right);
    }
  }

  Word word;
  size_t length = 0;
  Path global, abstract, caller, past;
};

/// A call or a return of a program's run.
struct Event {
  bool isCall = true;
  std::string function;
};

/// The part of a run that a rule reads: the calls and returns of the functions that it names.
inline Word wordOf(const Formula &formula, const std::vector<Event> &run) {
  Word word;
  for (const Event &event : run)
    if (formula.names(event.function))
      word.push_back({event.isCall ? LetterKind::Call : LetterKind::Return,
                      {(event.isCall ? "call " : "return ") + event.function}});
  return word;
}

/// Whether the rule holds on a run after which the program ends.
inline bool holdsOnFiniteRun(const Formula &formula, const std::vector<Event> &run) {
  return Lasso(wordOf(formula, run), {{LetterKind::Internal, {"end"}}}, formula.height() + 2)
      .satisfies(formula);
}

} // namespace caretaker::naive
