#include "spec/RuleWord.h"
#include "spec/Load.h"
#include "spec/NaiveCaret.h"
#include "spec/WordProduct.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

namespace caretaker {
namespace {

using Events = std::vector<naive::Event>;

const std::vector<NamedFunction> functions = {{"f", true}, {"g", true}, {"h", false}};

/// The word of the one rule of a spec, for a program that has `functions`.
struct Subject {
  Spec spec;
  std::unique_ptr<RuleWord> word;
  Budget budget;

  explicit Subject(const std::string &text, llvm::ArrayRef<std::string> marks = {})
      : spec(llvm::cantFail(parseSpec({"test.caret", text}))),
        word(llvm::cantFail(RuleWord::make(spec.rules.front(), functions, marks))) {}

  ClassId classOf(llvm::StringRef name) const { return word->classOfFunction(name[0] - 'f'); }

  std::vector<LetterId> lettersOf(const Events &run) const {
    std::vector<LetterId> letters;
    for (const naive::Event &event : run)
      if (ClassId subject = classOf(event.function))
        letters.push_back(
            word->letter(subject, event.isCall ? PositionKind::Call : PositionKind::Return, 0, 0));
    return letters;
  }

  /// How many letters the monitor reads before it is violated, if it ever is.
  std::optional<size_t> firstBad(llvm::ArrayRef<LetterId> letters) {
    std::unique_ptr<Monitor> monitor = word->monitor(budget);
    StateId state = monitor->initial();
    std::vector<SymbolId> stack;
    for (size_t count = 0;; ++count) {
      if (monitor->isViolated(state))
        return count;
      if (count == letters.size())
        return std::nullopt;
      LetterKind kind = word->alphabet()[letters[count]].kind;
      Successor next =
          monitor->read(state, letters[count], stack.empty() ? SymbolId() : stack.back());
      state = next.target;
      if (kind == LetterKind::Call)
        stack.push_back(next.pushed);
      else if (kind == LetterKind::Return)
        stack.pop_back();
    }
  }

  /// The states other than the violated one, and the symbols, that any letters lead to.
  std::pair<size_t, size_t> monitorSize() {
    std::unique_ptr<Monitor> monitor = word->monitor(budget);
    std::set<StateId> states{monitor->initial()};
    std::set<SymbolId> symbols;
    for (size_t size = 0; size != states.size() + symbols.size();) {
      size = states.size() + symbols.size();
      for (StateId state : states)
        for (LetterId letter : word->alphabet().ids()) {
          if (word->alphabet()[letter].kind == LetterKind::Call)
            symbols.insert(monitor->read(state, letter, {}).pushed);
          for (SymbolId top : symbols)
            states.insert(monitor->read(state, letter, top).target);
        }
    }
    return {states.size() - 1, symbols.size()};
  }
};

/// Returns match calls, and some calls may stay open.
Events randomRun(std::mt19937 &random, size_t length) {
  Events run;
  std::vector<std::string> open;
  while (run.size() < length) {
    if (!open.empty() && random() % 5 < 3) {
      run.push_back({false, open.back()});
      open.pop_back();
    } else {
      open.push_back(naive::pick(random, functions).name.str());
      run.push_back({true, open.back()});
    }
  }
  return run;
}

naive::Formula randomRule(std::mt19937 &random, unsigned round) {
  const std::vector<std::string> atoms = {"call f", "call g", "call h",  "return f", "return g",
                                          "in f",   "end",    "is_call", "is_return"};
  naive::Formula body = naive::randomFormula(random, atoms, 1 + round % 3);
  return round % 4 == 0 ? body : naive::Formula{"G", {{"->", {{atoms[round % 6]}, body}}}};
}

/// The run, and then all that a program could do.
WordGraph continuationsOf(const Subject &subject, const Events &run) {
  WordGraph graph;
  auto edgeOf = [&](const naive::Event &event, uint32_t target) {
    return WordGraph::Edge{subject.lettersOf({event})[0], target,
                           static_cast<uint32_t>(event.function[0])};
  };
  for (const naive::Event &event : run)
    if (subject.classOf(event.function))
      graph.edges.push_back({edgeOf(event, graph.edges.size() + 1)});
  auto free = static_cast<uint32_t>(graph.edges.size());
  graph.edges.resize(free + 2, {{subject.word->endLetter(0), free + 1}});
  for (const NamedFunction &function : functions)
    for (bool isCall : {true, false})
      if (subject.classOf(function.name))
        graph.edges[free].push_back(edgeOf({isCall, function.name.str()}, free));
  return graph;
}

TEST(RuleWord, MonitorJudgesFiniteRunsAsTheDefinitionDoes) {
  std::mt19937 random(3);
  for (unsigned round = 0; round < 400; ++round) {
    naive::Formula formula = randomRule(random, round);
    Subject subject("rule r: " + formula.text());
    for (int count = 0; count < 30; ++count) {
      Events run = randomRun(random, random() % 14);
      std::vector<LetterId> letters = subject.lettersOf(run);
      letters.push_back(subject.word->endLetter(0));
      ASSERT_EQ(!subject.firstBad(letters), naive::holdsOnFiniteRun(formula, run))
          << formula.text();
    }
  }
}

TEST(RuleWord, MonitorIsViolatedJustWhenNoContinuationIsGood) {
  std::mt19937 random(4);
  for (unsigned round = 0; round < 250; ++round) {
    naive::Formula formula = randomRule(random, round);
    Subject subject("rule r: " + formula.text());
    auto keeping = subject.word->keepingWords(subject.budget);
    for (int count = 0; count < 6; ++count) {
      Events run = randomRun(random, random() % 7);
      ASSERT_EQ(!subject.firstBad(subject.lettersOf(run)),
                WordProduct(*keeping, continuationsOf(subject, run)).acceptsSome())
          << formula.text();
    }
  }
}

TEST(RuleWord, SafetyRulesAreBrokenByPrefixes) {
  std::mt19937 random(5);
  size_t broken = 0;
  for (unsigned round = 0; round < 300; ++round) {
    naive::Formula formula = randomRule(random, round);
    Subject subject("rule r: " + formula.text());
    for (int count = 0; count < 10 && subject.word->isSafety(); ++count) {
      Events run = randomRun(random, random() % 6), loop = randomRun(random, 1 + random() % 5);
      naive::Word repeated = naive::wordOf(formula, loop);
      if (repeated.empty())
        continue;
      bool holds = naive::Lasso(naive::wordOf(formula, run), repeated, formula.height() + 2)
                       .satisfies(formula);
      for (int lap = 0; lap < 12; ++lap)
        llvm::append_range(run, loop);
      ASSERT_EQ(!subject.firstBad(subject.lettersOf(run)), holds) << formula.text();
      broken += holds ? 0 : 1;
    }
  }
  EXPECT_GT(broken, 200U);
}

TEST(RuleWord, IgnoredCallsChangeNoVerdict) {
  std::mt19937 random(6);
  size_t ignored = 0;
  for (unsigned round = 0; round < 300; ++round) {
    naive::Formula formula = randomRule(random, round);
    Subject subject("rule r: " + formula.text());
    std::string name = naive::pick(random, functions).name.str();
    if (!subject.classOf(name) || !subject.word->ignoresUnmatched(subject.classOf(name)))
      continue;
    ++ignored;
    for (int count = 0; count < 30; ++count) {
      Events run = randomRun(random, random() % 8), longer = run;
      longer.insert(longer.begin() + random() % (run.size() + 1), {{true, name}, {false, name}});
      ASSERT_EQ(naive::holdsOnFiniteRun(formula, run), naive::holdsOnFiniteRun(formula, longer))
          << formula.text();
    }
  }
  EXPECT_GT(ignored, 10U);
}

TEST(RuleWord, LockRulesNeedTwoStatesAndNoStack) {
  const std::string events = "event locked(m) = return f(m) = r where r == 0\n"
                             "event unlock(m) = call g(m)\n";
  for (const char *formula :
       {"G (locked(m) -> !end W unlock(m))",
        "(!unlock(m) W locked(m)) & G (unlock(m) -> X (!unlock(m) W locked(m)))",
        "G (unlock(m) -> Y (!unlock(m) S locked(m)))"}) {
    Subject subject(events + "rule r for m: " + formula);
    EXPECT_TRUE(subject.word->isSafety()) << formula;
    EXPECT_TRUE(subject.word->ignoresUnmatched(subject.classOf("f"))) << formula;
    EXPECT_TRUE(subject.word->ignoresUnmatched(subject.classOf("g"))) << formula;
    EXPECT_EQ(subject.monitorSize(), std::pair(size_t{2}, size_t{1})) << formula;
  }
}

TEST(RuleWord, WideRulesKeepSmallMonitors) {
  std::string protocols = "true", callers = "false";
  for (char name : std::string("abcdeijk")) {
    protocols += fmt::format(" & G (call open_{0} -> !call f W call close_{0})", name);
    callers += fmt::format(" | in outer_{0} | in other_{0}", name);
  }
  EXPECT_EQ(Subject("rule r: " + protocols).monitorSize(), std::pair(size_t{256}, size_t{1}));
  EXPECT_EQ(Subject("rule r: G (call f -> " + callers + ")").monitorSize(),
            std::pair(size_t{2}, size_t{2}));
}

TEST(RuleWord, TellsSafetyFromLiveness) {
  EXPECT_FALSE(Subject("rule r: G (call f -> F call g)").word->isSafety());
  EXPECT_FALSE(Subject("rule r: G (call f -> Xa true)").word->isSafety());
  EXPECT_FALSE(Subject("rule r: stack bounded").word->isSafety());
  EXPECT_TRUE(Subject("rule r: G (call f -> Xa return g)").word->isSafety());
}

TEST(RuleWord, FunctionsThatLookAlikeShareAClass) {
  Subject subject("rule r: G !(call f | call g)");
  EXPECT_EQ(subject.classOf("f"), subject.classOf("g"));
  EXPECT_FALSE(subject.classOf("h"));
  EXPECT_EQ(subject.word->forbiddenPatterns()->size(), 2U);
  EXPECT_FALSE(Subject("rule r: G !(call f & in g)").word->forbiddenPatterns());
}

TEST(RuleWord, AnUnwindHasNoResult) {
  Subject subject("rule r for m: G !(return f = 0 | return f(m))");
  EXPECT_EQ(subject.word->tests(subject.classOf("f"), PositionKind::Return).size(), 2U);
  auto tests = subject.word->tests(subject.classOf("f"), PositionKind::Unwind);
  ASSERT_EQ(tests.size(), 1U);
  EXPECT_EQ(tests[0]->slots(), std::vector<Slot>{0});
}

TEST(RuleWord, MarksAndDenialsAppearOnlyIfNamed) {
  Subject subject("rule r: G (denied f -> X (mark ready* | call g))", {"ready_now", "other"});
  const RuleWord &word = *subject.word;
  EXPECT_FALSE(word.classOfMark("other"));
  EXPECT_FALSE(word.letter(subject.classOf("g"), PositionKind::Denied, 0, 0));
  LetterId denial = word.letter(subject.classOf("f"), PositionKind::Denied, 0, 0);
  LetterId mark = word.letter(word.classOfMark("ready_now"), PositionKind::Mark, 0, 0);
  EXPECT_EQ(subject.firstBad({denial, mark, denial, denial}), 4U);
}

TEST(RuleWord, AbsentFunctionsMayStillBeCalled) {
  Subject subject("rule r: G (call f -> F call absent)");
  EXPECT_FALSE(subject.firstBad(subject.lettersOf({{true, "f"}})));
}

TEST(RuleWord, NamesAloneCanProveARule) {
  auto holds = [](const std::string &text, llvm::ArrayRef<std::string> marks = {}) {
    return holdsByNamesAlone(Subject(text).spec.rules.front(), functions, marks);
  };
  EXPECT_TRUE(holds("rule r: G (call absent -> G !call f)"));
  EXPECT_TRUE(holds("rule r: G (call f -> !in absent)"));
  EXPECT_FALSE(holds("rule r: G (call f -> in absent)"));
  EXPECT_FALSE(holds("rule r: F call absent"));
  EXPECT_FALSE(holds("rule r: G !mark m*", {"m1"}));
}

TEST(RuleWord, AnExitIsAnEndOfItsOwnKind) {
  Subject subject("rule r: G (end -> exited)");
  EXPECT_TRUE(subject.firstBad(subject.word->endLetter(0, false)));
  EXPECT_FALSE(subject.firstBad(subject.word->endLetter(0, true)));
}

TEST(RuleWord, DepthSeesBodiesUnlessFramesAreListed) {
  Subject all("rule r: G depth <= 2"), some("rule r frames h: G depth <= 2");
  EXPECT_TRUE(all.classOf("g") && !all.classOf("h"));
  EXPECT_TRUE(some.classOf("h") && !some.classOf("g"));
  std::vector<LetterId> calls;
  for (uint32_t depth = 1; depth <= 4; ++depth)
    calls.push_back(all.word->letter(all.classOf("f"), PositionKind::Call, 0, depth));
  EXPECT_EQ(all.firstBad(calls), 3U);
}

} // namespace
} // namespace caretaker
