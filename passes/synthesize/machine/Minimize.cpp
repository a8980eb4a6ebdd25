#include "synthesize/machine/Minimize.h"

#include "synthesize/machine/Congruence.h"

#include <llvm/ADT/DenseSet.h>

namespace caretaker::synthesis {
namespace {

using Operation = Transducer::Operation;
using Transition = Transducer::Transition;
using Pairs = std::vector<Congruence::Pair>;

/// How many classes a state or symbol is tried with. It keeps large transducers near-linear.
constexpr size_t maxMergeAttempts = 64;

/// Where on the stack a state may be, or a symbol may lie.
enum Heights : uint8_t { AtBottom = 1, Above = 2 };

class Minimizer {
public:
  Minimizer(const Transducer &transducer, Budget &budget)
      : given(transducer), classes(transducer, budget) {
    for (auto [index, transition] : llvm::enumerate(given.transitions)) {
      if (transition.group >= groups.size())
        groups.resize(transition.group + 1);
      groups[transition.group].transitions.push_back(index);
      groups[transition.group].usesStack |= transition.operation != Operation::Move;
    }
  }

  Minimized run(const MinimizeGoals &goals) {
    for (const std::vector<uint32_t> &wanted : goals.silent)
      silence(wanted);
    for (const std::vector<uint32_t> &wanted : goals.stackless)
      tryWithoutStack(wanted, false);
    for (const std::vector<uint32_t> &wanted : goals.idle) {
      Pairs pairs;
      for (uint32_t index : wanted)
        if (const Transition &transition = given.transitions[index];
            transition.to != Transducer::none)
          pairs.emplace_back(transition.from, transition.to);
      classes.tryToJoin(std::move(pairs));
    }

    std::vector<uint32_t> symbols;
    for (const Transition &transition : given.transitions)
      if (usesStack(transition) && transition.symbol != Transducer::none)
        symbols.push_back(classes.symbolNode(transition.symbol));
    StackForm form = symbols.empty() ? StackForm::None
                     : tryCounter()  ? StackForm::Counter
                                     : StackForm::Stack;
    std::vector<uint32_t> states = given.initials;
    for (const Transition &transition : given.transitions) {
      states.push_back(transition.from);
      if (transition.to != Transducer::none)
        states.push_back(transition.to);
    }
    mergeGreedily(states);
    if (form == StackForm::Stack)
      mergeGreedily(symbols);
    return {quotient(form, states, symbols), form};
  }

private:
  struct Group {
    std::vector<uint32_t> transitions;
    bool usesStack = false;
  };

  bool usesStack(const Transition &transition) const {
    return transition.operation != Operation::Move && groups[transition.group].usesStack;
  }

  /// A frame needs no stack if all its symbols are one and unwinding it changes nothing.
  bool tryWithoutStack(llvm::ArrayRef<uint32_t> wanted, bool isSilent) {
    Pairs pairs;
    for (uint32_t group : wanted) {
      uint32_t symbol = Transducer::none;
      for (uint32_t index : groups[group].transitions) {
        const Transition &transition = given.transitions[index];
        bool isUnwind = transition.operation == Operation::Unwind;
        if (isUnwind && transition.output != 0)
          return false;
        if ((isSilent || isUnwind) && transition.to != Transducer::none)
          pairs.emplace_back(transition.from, transition.to);
        if (transition.symbol == Transducer::none)
          continue;
        if (symbol != Transducer::none && symbol != transition.symbol)
          pairs.emplace_back(classes.symbolNode(symbol), classes.symbolNode(transition.symbol));
        symbol = transition.symbol;
      }
    }
    if (!classes.tryToJoin(std::move(pairs)))
      return false;
    for (uint32_t group : wanted)
      groups[group].usesStack = false;
    return true;
  }

  void silence(llvm::ArrayRef<uint32_t> wanted) {
    if (tryWithoutStack(wanted, true) || wanted.size() < 2)
      return;
    silence(wanted.take_front(wanted.size() / 2));
    silence(wanted.drop_front(wanted.size() / 2));
  }

  /// The `Heights` of each node, erring towards both.
  std::vector<uint8_t> findHeights() const {
    std::vector<uint8_t> heights(given.states + given.symbols);
    std::vector<std::vector<uint32_t>> heirs(heights.size());
    std::vector<uint32_t> open;
    auto raise = [&](uint32_t node, uint8_t more) {
      if (more & ~std::exchange(heights[node], heights[node] | more))
        open.push_back(node);
    };
    for (uint32_t initial : given.initials)
      raise(initial, AtBottom);
    for (const Transition &transition : given.transitions) {
      if (transition.to == Transducer::none)
        continue;
      bool isPush = transition.operation == Operation::Push;
      if (isPush)
        heirs[transition.from].push_back(classes.symbolNode(transition.symbol));
      if (isPush && usesStack(transition))
        raise(transition.to, Above);
      else if (transition.operation >= Operation::Pop)
        heirs[classes.symbolNode(transition.symbol)].push_back(transition.to);
      else
        heirs[transition.from].push_back(transition.to);
    }
    while (!open.empty()) {
      uint32_t node = open.back();
      open.pop_back();
      for (uint32_t heir : heirs[node])
        raise(heir, heights[node]);
    }
    return heights;
  }

  bool tryCounter() {
    std::vector<uint8_t> heights = findHeights();
    Pairs pairs;
    auto gather = [&](uint32_t &first, uint32_t node) {
      if (first == Transducer::none)
        first = node;
      pairs.emplace_back(first, node);
    };
    for (const Transition &transition : given.transitions) {
      if (!usesStack(transition) || transition.symbol == Transducer::none)
        continue;
      uint32_t node = classes.symbolNode(transition.symbol);
      if (heights[node] != Above)
        gather(bottomSymbol, node);
      if (heights[node] & Above)
        gather(upperSymbol, node);
    }
    return classes.tryToJoin(std::move(pairs));
  }

  void mergeGreedily(llvm::ArrayRef<uint32_t> nodes) {
    std::vector<uint32_t> kept;
    llvm::DenseSet<uint32_t> seen;
    for (uint32_t node : nodes) {
      if (!seen.insert(classes.find(node)).second)
        continue;
      if (llvm::none_of(llvm::ArrayRef(kept).take_front(maxMergeAttempts),
                        [&](uint32_t other) { return classes.tryToJoin({{other, node}}); }))
        kept.push_back(node);
      seen.insert(classes.find(node));
    }
  }

  Transducer quotient(StackForm form, llvm::ArrayRef<uint32_t> states,
                      llvm::ArrayRef<uint32_t> symbols) const {
    Transducer result;
    std::vector<uint32_t> numbers(given.states + given.symbols, Transducer::none);
    auto enumerate = [&](llvm::ArrayRef<uint32_t> nodes, uint32_t &count) {
      for (uint32_t node : nodes)
        if (uint32_t &number = numbers[classes.find(node)]; number == Transducer::none)
          number = count++;
    };
    enumerate(states, result.states);
    result.states = std::max(result.states, 1U);
    if (form != StackForm::Counter) {
      enumerate(symbols, result.symbols);
    } else {
      result.symbols = 2;
      if (upperSymbol != Transducer::none && bottomSymbol != Transducer::none &&
          classes.find(upperSymbol) != classes.find(bottomSymbol)) {
        numbers[classes.find(bottomSymbol)] = 0;
        numbers[classes.find(upperSymbol)] = 1;
      }
    }
    for (uint32_t initial : given.initials)
      result.initials.push_back(numbers[classes.find(initial)]);
    result.transitions.reserve(given.transitions.size());
    for (Transition transition : given.transitions) {
      if (!usesStack(transition)) {
        transition.operation = Operation::Move;
        transition.symbol = Transducer::none;
      }
      transition.from = numbers[classes.find(transition.from)];
      if (transition.to != Transducer::none)
        transition.to = numbers[classes.find(transition.to)];
      if (transition.symbol != Transducer::none)
        transition.symbol = numbers[classes.find(classes.symbolNode(transition.symbol))];
      result.transitions.push_back(transition);
    }
    return result;
  }

  const Transducer &given;
  Congruence classes;
  std::vector<Group> groups;
  uint32_t bottomSymbol = Transducer::none;
  uint32_t upperSymbol = Transducer::none;
};

} // namespace

Minimized minimize(const Transducer &transducer, const MinimizeGoals &goals, Budget &budget) {
  return Minimizer(transducer, budget).run(goals);
}

} // namespace caretaker::synthesis
