#pragma once

#include "support/Id.h"
#include "support/Interner.h"

#include <llvm/ADT/ArrayRef.h>

namespace caretaker {

using AtomId = Id<struct AtomTag>;
/// A node of a `Formulas` or its negation; the two differ in the lowest bit.
using FormulaId = Id<struct FormulaTag>;

inline FormulaId negation(FormulaId formula) { return FormulaId(formula.index() ^ 1); }
inline bool isNegated(FormulaId formula) { return (formula.index() & 1) != 0; }

/// Formulas are expanded recursively; this keeps that within a thread's stack.
constexpr unsigned maxFormulaHeight = 1000;

/// The way from a position to its successor. The last two lead backwards.
enum class Path : uint8_t { Global, Abstract, Caller, Past };

inline bool leadsBack(Path path) { return path == Path::Caller || path == Path::Past; }

struct FormulaNode {
  enum class Kind : uint8_t { True, Atom, IsCall, IsReturn, And, Next, Until };
  Kind kind = Kind::True;
  Path path = Path::Global;
  AtomId atom;
  std::vector<FormulaId> operands;

  friend bool operator==(const FormulaNode &, const FormulaNode &) = default;
  friend llvm::hash_code hash_value(const FormulaNode &node) {
    return hashOf(node.kind, node.path, node.atom, ValueHash()(node.operands));
  }
};

/// CARET formulas with shared subformulas. Every operator is a `Next` or an `Until` along a path,
/// or the negation of one: `Y` and `S` are those of the past.
class Formulas {
public:
  Formulas();

  static FormulaId constant(bool value) { return FormulaId(value ? 0 : 1); }
  static FormulaId isCall() { return FormulaId(2); }
  static FormulaId isReturn() { return FormulaId(4); }
  FormulaId atom(AtomId atom);
  FormulaId all(llvm::ArrayRef<FormulaId> operands);
  FormulaId any(llvm::ArrayRef<FormulaId> operands);
  /// False where the path has no successor.
  FormulaId next(Path path, FormulaId operand);
  FormulaId until(Path path, FormulaId left, FormulaId right);

  /// The node of a formula, whether negated or not.
  const FormulaNode &node(FormulaId formula) const { return nodes[NodeId(formula.index() / 2)]; }
  /// An operand of the node, negated if `formula` is.
  FormulaId operand(FormulaId formula, size_t index) const;
  /// For an `Until`, the `Next` that repeats it, negated if `formula` is.
  FormulaId repetition(FormulaId formula) const;
  /// One more than the greatest id.
  size_t size() const { return nodes.size() * 2; }
  /// The longest chain of operands under the formula.
  unsigned height(FormulaId formula) const { return heights[formula.index() / 2]; }

  /// Whether the formula's form shows that it never waits for anything in the future.
  bool isSafetyInForm(FormulaId formula) const;
  /// Whether its form shows that no prefix can mend a word that breaks it: it is made of `G`s that
  /// never look back.
  bool isBrokenBySuffix(FormulaId formula) const;

private:
  using NodeId = Id<struct FormulaNodeTag>;
  FormulaId add(FormulaNode node);

  Interner<NodeId, FormulaNode> nodes;
  std::vector<unsigned> heights;
};

} // namespace caretaker
