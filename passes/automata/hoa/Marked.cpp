#include "automata/hoa/Marked.h"

#include "automata/Priorities.h"
#include "support/Format.h"
#include "support/Interner.h"

namespace caretaker {
namespace {

using Kind = MarkCondition::Kind;
using Node = MarkCondition::Node;
/// Positions of `Inf` and `Fin` nodes, one for each thing that they test.
using Record = std::vector<uint32_t>;

bool isAtom(const Node &node) { return node.kind == Kind::Inf || node.kind == Kind::Fin; }
bool meets(const Node &atom, Marks marks) { return (marks >> atom.set & 1) != atom.isComplemented; }
bool testSame(const Node &left, const Node &right) {
  return left.set == right.set && left.isComplemented == right.isComplemented;
}

/// Gives edges priorities. A parity condition needs no memory. For any other, the atoms are kept in
/// the order in which they were last met, so that those that recur gather at the front.
class Judge {
public:
  explicit Judge(const MarkCondition &condition) : nodes(condition.nodes) {
    uint32_t at = nodes.size() - 1;
    while (nodes[at].kind == Kind::And || nodes[at].kind == Kind::Or) {
      Kind deciding = nodes[at].kind == Kind::Or ? Kind::Inf : Kind::Fin;
      uint32_t first = nodes[at].left, rest = nodes[at].right;
      if (nodes[first].kind != deciding)
        std::swap(first, rest);
      if (nodes[first].kind != deciding) {
        chain.clear();
        return;
      }
      chain.push_back(first);
      at = rest;
    }
    chain.push_back(at);
  }

  Record start() const {
    Record record;
    for (uint32_t at = 0; at < nodes.size() && chain.empty(); ++at)
      if (isAtom(nodes[at]) && !contains(record, nodes[at]))
        record.push_back(at);
    return record;
  }

  bool needsRecord() const { return chain.empty(); }

  Priority advance(Record &record, Marks marks) const {
    if (!needsRecord())
      return priorityByChain(marks);
    Record met, missed;
    size_t reach = 0;
    for (auto [position, at] : llvm::enumerate(record)) {
      (meets(nodes[at], marks) ? met : missed).push_back(at);
      reach = meets(nodes[at], marks) ? position + 1 : reach;
    }
    Priority priority =
        2 * (record.size() - reach) + !holds(llvm::ArrayRef(record).take_front(reach));
    record = std::move(met);
    llvm::append_range(record, missed);
    return priority;
  }

private:
  bool contains(llvm::ArrayRef<uint32_t> atoms, const Node &atom) const {
    return llvm::any_of(atoms, [&](uint32_t at) { return testSame(nodes[at], atom); });
  }

  Priority priorityByChain(Marks marks) const {
    for (auto [position, at] : llvm::enumerate(chain))
      if (isAtom(nodes[at]) && meets(nodes[at], marks))
        return 2 * position + (nodes[at].kind == Kind::Fin);
    return 2 * chain.size() + !holds({});
  }

  /// Whether the condition holds if just these atoms recur.
  bool holds(llvm::ArrayRef<uint32_t> recurring) const {
    std::vector<bool> values;
    for (const Node &node : nodes)
      values.push_back(isAtom(node) ? contains(recurring, node) == (node.kind == Kind::Inf)
                       : node.kind == Kind::And ? values[node.left] && values[node.right]
                       : node.kind == Kind::Or  ? values[node.left] || values[node.right]
                                                : node.kind == Kind::True);
    return values.back();
  }

  const std::vector<Node> &nodes;
  /// For a parity condition, its atoms from the most important down, and perhaps a constant.
  std::vector<uint32_t> chain;
};

std::optional<Automaton> unfold(const MarkedAutomaton &marked, const Judge &judge,
                                size_t mostMoves) {
  Automaton result = marked.structure;
  result.states.clear();
  result.transitions.clear();
  auto leaving = marked.structure.transitionsBySource();
  Interner<LabelId, Record> records;
  Interner<StateId, std::tuple<StateId, LabelId, Priority>> states;
  for (StateId &state : result.initial)
    state = states.intern({state, records.intern(judge.start()), 1});
  for (size_t next = 0; next < states.size(); ++next) {
    auto [state, record, shown] = states[StateId(next)];
    result.states.add({fmt::format("q{}", next), shown});
    if (result.transitions.size() + leaving[state].size() > mostMoves)
      return std::nullopt;
    for (uint32_t index : leaving[state]) {
      Transition &move = result.transitions.emplace_back(marked.structure.transitions[index]);
      Record after = records[record];
      Priority priority = judge.advance(after, marked.edgeMarks[index] | marked.stateMarks[state]);
      move.source = StateId(next);
      move.target = states.intern({move.target, records.intern(std::move(after)), priority});
    }
  }
  return result;
}

} // namespace

std::optional<Automaton> withPriorities(const MarkedAutomaton &marked, size_t mostMoves) {
  Judge judge(marked.condition);
  std::optional<Automaton> result = marked.structure;
  if (judge.needsRecord() || llvm::any_of(marked.edgeMarks, [](Marks marks) { return marks; })) {
    result = unfold(marked, judge, mostMoves);
    if (!result)
      return std::nullopt;
  } else {
    Record none;
    for (StateId state : result->states.ids())
      result->states[state].priority = judge.advance(none, marked.stateMarks[state]);
  }
  result->tidy();
  result->acceptance = Acceptance::Parity;
  Budget effort;
  useFewestPriorities(*result, moveGraph(*result), effort);
  if (*llvm::max_element(prioritiesOf(*result)) <= 1)
    result->acceptance = Acceptance::Buchi;
  return result;
}

} // namespace caretaker
