#include "spec/Translate.h"
#include "spec/NaiveCaret.h"
#include "spec/WordProduct.h"

#include <gtest/gtest.h>

namespace caretaker {
namespace {

const Alphabet alphabet = {{"a", LetterKind::Call},       {"b", LetterKind::Call},
                           {"a", LetterKind::Return},     {"c", LetterKind::Return},
                           {"b,c", LetterKind::Internal}, {"", LetterKind::Internal}};

LetterFormula parseFormula(std::string text) {
  SourceText source("formula", std::move(text));
  return llvm::cantFail(LetterFormula::parse(source, source.text()));
}

std::vector<LetterId> randomLetters(std::mt19937 &random, size_t count) {
  std::vector<LetterId> letters;
  while (letters.size() < count)
    letters.emplace_back(random() % alphabet.size());
  return letters;
}

naive::Word positionsOf(llvm::ArrayRef<LetterId> letters) {
  naive::Word word;
  for (LetterId letter : letters) {
    auto [first, second] = llvm::StringRef(alphabet[letter].name).split(',');
    word.push_back({alphabet[letter].kind, {first.str(), second.str()}});
  }
  return word;
}

TEST(Translate, AgreesWithTheDefinitionOnRandomLassos) {
  std::mt19937 random(1);
  size_t satisfied = 0, tried = 0;
  for (unsigned round = 0; round < 1500; ++round) {
    naive::Formula formula = naive::randomFormula(
        random, {"a", "b", "c", "a", "b", "c", "is_call", "is_return", "true"}, 1 + round % 4);
    // Most of a formula matters only away from the first position.
    for (const char *outer : {"F", "G", "X"})
      if (random() % 3 == 0)
        formula = {outer, {formula}};
    Budget budget;
    LetterFormula parsed = parseFormula(formula.text());
    auto keeping = parsed.translate(alphabet, budget);
    auto breaking = parsed.negated().translate(alphabet, budget);
    for (int word = 0; word < 6; ++word, ++tried) {
      auto stem = randomLetters(random, random() % 5),
           loop = randomLetters(random, 1 + random() % 5);
      bool holds =
          naive::Lasso(positionsOf(stem), positionsOf(loop), formula.height()).satisfies(formula);
      WordGraph graph = WordGraph::ofLasso(stem, loop);
      ASSERT_EQ(WordProduct(*keeping, graph).acceptsSome(), holds) << formula.text();
      ASSERT_EQ(WordProduct(*breaking, graph).acceptsSome(), !holds) << formula.text();
      satisfied += holds ? 1 : 0;
    }
  }
  EXPECT_GT(satisfied, tried / 3);
  EXPECT_LT(satisfied, tried * 2 / 3);
}

TEST(Translate, GroupsOperatorsAsDocumented) {
  const std::pair<const char *, const char *> spellings[] = {{"!a U b", "(!a) U b"},
                                                             {"a U b U c", "a U (b U c)"},
                                                             {"a U b & c", "(a U b) & c"},
                                                             {"a | b & c", "a | (b & c)"},
                                                             {"a | b -> c", "(a | b) -> c"},
                                                             {"a -> b -> c", "a -> (b -> c)"},
                                                             {"a -> b <-> c", "(a -> b) <-> c"},
                                                             {"X a Wa b S c", "(X a) Wa (b S c)"},
                                                             {"a && b || \"c\"", "(a & b) | c"}};
  std::mt19937 random(2);
  for (auto [bare, bracketed] : spellings) {
    Budget budget;
    auto differing = parseFormula("F !((" + std::string(bare) + ") <-> (" + bracketed + "))")
                         .translate(alphabet, budget);
    for (int word = 0; word < 50; ++word) {
      WordGraph graph = WordGraph::ofLasso(randomLetters(random, 8), randomLetters(random, 2));
      ASSERT_FALSE(WordProduct(*differing, graph).acceptsSome()) << bare;
    }
  }
}

} // namespace
} // namespace caretaker
