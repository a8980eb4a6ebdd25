#include "abstract/data/Orders.h"

namespace caretaker {
namespace {

/// The time grows with the square of their number, and this is asked after each new fact.
constexpr ptrdiff_t mostOrders = 32;

/// Holds the difference of any two 64-bit values, and sums of many such.
__extension__ using Integer = __int128;

/// Bounds on differences, tested as Bellman and Ford find a negative cycle.
class Differences {
public:
  Differences(const Terms &terms, const Facts &facts) : terms(terms), facts(facts) {}

  void add(const Term &order, bool isTrue) {
    bool isSigned = order.is(Opcode::SignedLess);
    std::optional<Shifted> left = shifted(order.operands[0], isSigned);
    std::optional<Shifted> right = shifted(order.operands[1], isSigned);
    if (!left || !right)
      return;
    if (!isTrue)
      std::swap(left, right);
    bounds.push_back({left->unknown, right->unknown, right->shift - left->shift - isTrue});
  }

  bool isContradictory() {
    for (size_t round = 0; round <= unknowns.size(); ++round) {
      bool hasChanged = false;
      for (auto [lesser, greater, slack] : bounds) {
        Integer greatest = unknowns[greater].greatest + slack;
        if (greatest < unknowns[lesser].least)
          return true;
        if (greatest < unknowns[lesser].greatest) {
          unknowns[lesser].greatest = greatest;
          hasChanged = true;
        }
      }
      if (!hasChanged)
        return false;
    }
    return true;
  }

private:
  /// A term, read as signed or as unsigned.
  struct Unknown {
    TermId term;
    bool isSigned = false;
    Integer least = 0, greatest = 0;
  };
  struct Shifted {
    size_t unknown = 0;
    Integer shift = 0;
  };
  /// `lesser <= greater + slack`
  struct Bound {
    size_t lesser = 0, greater = 0;
    Integer slack = 0;
  };

  static Integer integerOf(uint64_t bits, unsigned width, bool isSigned) {
    return isSigned ? Integer(llvm::SignExtend64(bits, width)) : Integer(bits & allOnes(width));
  }

  /// Nothing unless the sum wraps for all values of its base, or for none.
  std::optional<Shifted> shifted(TermId sum, bool isSigned) {
    auto [base, offset] = terms.split(sum);
    ValueSet values = facts.valuesOf(terms, base);
    if (values.isEmpty())
      return std::nullopt;
    auto read = [&](uint64_t bits) { return integerOf(bits, values.width(), isSigned); };
    uint64_t least = values.least(isSigned), greatest = values.greatest(isSigned);
    Integer shift = read(least + offset) - read(least);
    if (read(greatest + offset) - read(greatest) != shift)
      return std::nullopt;
    size_t index = llvm::find_if(unknowns,
                                 [&](const Unknown &known) {
                                   return known.term == base && known.isSigned == isSigned;
                                 }) -
                   unknowns.begin();
    if (index == unknowns.size())
      unknowns.push_back({base, isSigned, read(least), read(greatest)});
    return Shifted{index, shift};
  }

  const Terms &terms;
  const Facts &facts;
  llvm::SmallVector<Unknown, 8> unknowns;
  llvm::SmallVector<Bound, 8> bounds;
};

} // namespace

bool hasContradictoryOrders(const Terms &terms, const Facts &facts) {
  auto isOrder = [&](Fact fact) {
    return terms[fact.term].is(Opcode::UnsignedLess) || terms[fact.term].is(Opcode::SignedLess);
  };
  if (ptrdiff_t count = llvm::count_if(facts.list, isOrder); count == 0 || count > mostOrders)
    return false;
  Differences differences(terms, facts);
  for (Fact fact : llvm::make_filter_range(facts.list, isOrder))
    if (std::optional<uint64_t> truth = terms[fact.values].single())
      differences.add(terms[fact.term], *truth);
  return differences.isContradictory();
}

} // namespace caretaker
