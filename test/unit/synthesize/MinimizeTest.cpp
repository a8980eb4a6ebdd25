#include "synthesize/machine/Minimize.h"
#include "synthesize/machine/Dispatch.h"

#include <gtest/gtest.h>

#include <map>
#include <random>

using namespace caretaker;
using namespace caretaker::synthesis;

namespace {

using Operation = Transducer::Operation;
using Transition = Transducer::Transition;
constexpr uint32_t frames = 3;
/// Frame f has the letters f and frames + f, and the symbols f * states + state.
constexpr uint32_t unwindLetter = 2 * frames;
constexpr uint32_t firstInternal = unwindLetter + 1;

Transducer randomTransducer(std::mt19937 &random) {
  Transducer made;
  made.states = 2 + random() % 6;
  made.symbols = frames * made.states;
  made.initials = {0};
  unsigned density = 2 + random() % 5;
  auto add = [&](uint32_t from, uint32_t letter, Operation operation, uint32_t symbol,
                 uint32_t group) {
    if (random() % 8 < density)
      made.transitions.push_back({from, letter, operation, symbol,
                                  static_cast<uint32_t>(random() % made.states),
                                  operation == Operation::Move && random() % 3 == 0, group});
  };
  for (uint32_t state = 0; state < made.states; ++state) {
    for (uint32_t frame = 0; frame < frames; ++frame) {
      add(state, frame, Operation::Push, frame * made.states + state, frame);
      for (uint32_t caller = 0; caller < made.states; ++caller) {
        add(state, frames + frame, Operation::Pop, frame * made.states + caller, frame);
        add(state, unwindLetter, Operation::Unwind, frame * made.states + caller, frame);
      }
    }
    for (uint32_t letter = 0; letter < 2; ++letter)
      add(state, firstInternal + letter, Operation::Move, Transducer::none, frames + letter);
  }
  return made;
}

/// Walks the large transducer at random. The small one, run as the runtime would, must agree.
void compareOnWalk(const Transducer &large, const Minimized &small, std::mt19937 &random) {
  uint32_t state = 0;
  uint32_t smallState = small.transducer.initials.front();
  std::vector<uint32_t> stack;
  std::vector<uint32_t> smallStack;
  for (int step = 0; step < 40; ++step) {
    std::vector<size_t> enabled;
    for (size_t at = 0; at < large.transitions.size(); ++at)
      if (const Transition &one = large.transitions[at];
          one.from == state &&
          (one.operation < Operation::Pop || (!stack.empty() && stack.back() == one.symbol)))
        enabled.push_back(at);
    if (enabled.empty())
      return;
    size_t chosen = enabled[random() % enabled.size()];
    const Transition &taken = large.transitions[chosen];
    state = taken.to;
    if (taken.operation == Operation::Push)
      stack.push_back(taken.symbol);
    else if (taken.operation != Operation::Move)
      stack.pop_back();

    Operation operation = small.transducer.transitions[chosen].operation;
    if (taken.operation == Operation::Unwind && operation == Operation::Move)
      continue; // No hook runs.
    uint32_t top = operation >= Operation::Pop ? smallStack.back() : Transducer::none;
    const Transition *found = nullptr;
    for (const Transition &one : small.transducer.transitions) {
      if (one.from != smallState || one.letter != taken.letter || one.operation != operation ||
          (operation >= Operation::Pop && one.symbol != top && one.symbol != Transducer::none))
        continue;
      ASSERT_EQ(one.output, taken.output);
      ASSERT_TRUE(!found || (found->to == one.to && found->symbol == one.symbol));
      found = &one;
    }
    ASSERT_NE(found, nullptr);
    smallState = found->to;
    if (operation == Operation::Push)
      smallStack.push_back(small.form == StackForm::Counter ? !smallStack.empty() : found->symbol);
    else if (operation != Operation::Move)
      smallStack.pop_back();
  }
}

TEST(Minimize, KeepsTheOutputsInEveryForm) {
  std::mt19937 random(1);
  std::map<StackForm, int> forms;
  for (int round = 0; round < 600; ++round) {
    Transducer large = randomTransducer(random);
    MinimizeGoals goals{.silent = {{}}};
    for (const Transition &one : large.transitions) {
      if (llvm::is_contained(goals.silent.front(), one.group))
        continue;
      goals.silent.front().push_back(one.group);
      goals.stackless.push_back({one.group});
    }
    Budget budget(round % 10 == 0 ? 20 : Budget::defaultSteps);
    Minimized small = minimize(large, goals, budget);
    ++forms[small.form];
    for (int walk = 0; walk < 10; ++walk)
      ASSERT_NO_FATAL_FAILURE(compareOnWalk(large, small, random)) << "round " << round;
  }
  EXPECT_EQ(forms.size(), 3U);
}

const Row &rowFor(const Dispatch &node, const std::vector<uint32_t> &inputs) {
  for (const Dispatch &branch : node.branches)
    if (llvm::is_contained(branch.values, inputs[node.input]))
      return rowFor(branch, inputs);
  return node.row;
}

TEST(Dispatch, FindsTheRowOfEveryCase) {
  std::mt19937 random(2);
  const std::vector kinds{InputKind::Label, InputKind::Ordered, InputKind::Selective};
  auto below = [&](uint32_t bound) { return static_cast<uint32_t>(random() % bound); };
  for (int round = 0; round < 300; ++round) {
    Cases cases;
    for (uint32_t count = 1 + below(20); count > 0; --count)
      cases[{below(4), below(5), below(2)}][{0, below(3)}] = {below(2)};
    Dispatch dispatch = makeDispatch(cases, kinds);
    for (const auto &[inputs, row] : cases)
      for (const auto &[key, entry] : row)
        ASSERT_EQ(rowFor(dispatch, inputs).at(key), entry);
  }
}

TEST(Dispatch, LeavesOutAnInputThatDoesNotMatter) {
  Cases cases;
  for (uint32_t site = 0; site < 3; ++site)
    for (uint32_t zone = 0; zone < 6; ++zone)
      cases[{site, zone}][{0, 0}] = {.output = zone >= 4};
  Dispatch dispatch = makeDispatch(cases, {InputKind::Label, InputKind::Ordered});
  EXPECT_FALSE(dispatch.reads(0));
  ASSERT_EQ(dispatch.branches.size(), 2U);
  EXPECT_EQ(dispatch.branches.back().values.front(), 4U);
}

} // namespace
