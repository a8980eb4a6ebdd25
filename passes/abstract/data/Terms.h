#pragma once

#include "abstract/data/ValueSet.h"
#include "model/Model.h"
#include "support/Interner.h"

#include <llvm/ADT/STLFunctionalExtras.h>

#include <array>

namespace caretaker {

using TermId = Id<struct TermTag>;
using ValueSetId = Id<struct ValueSetTag>;

/// What a symbol may stand for.
enum class Sort : uint8_t {
  /// Any value. Where an object is followed by its origin, any but that object.
  Free,
  /// Any value, which may be the object that is followed by its origin.
  Vague,
  /// The address of a new piece of memory: not null, and unlike any other fresh or fixed address.
  Fresh,
  /// Like Free, and a pointer to memory that a library's caller can reach.
  Outside,
  /// Outside, and an argument of the entry: it points into no Fresh memory, which is younger.
  Given,
  /// Both Vague and Outside.
  VagueOutside,
  /// Like Free, and no pointer into the global that holds the instance's fixed object.
  Apart,
};

/// A bit-vector expression.
struct Term {
  enum class Kind : uint8_t {
    Constant,
    Symbol,
    Global,
    Function,
    /// The address that a function such as `__errno_location` always returns.
    Fixed,
    Operation,
  };
  Kind kind = Kind::Constant;
  /// Arithmetic, a cast, Select, Equal or a strict comparison. Offset is a sum that stays inside
  /// the object that its first operand points into.
  Opcode opcode = Opcode::Opaque;
  Sort sort = Sort::Free;
  uint8_t width = 0;
  std::array<TermId, 3> operands;
  /// A constant, zero-extended, or the number of a symbol, global or function.
  uint64_t value = 0;
  /// Derived: the nodes of the tree.
  uint32_t size = 1;
  /// Derived: a bit for the number of each symbol in it. Numbers from 63 up share `highSymbols`.
  uint64_t symbolBits = 0;
  static constexpr uint64_t highSymbols = uint64_t(1) << 63;

  bool hasSymbols() const { return symbolBits != 0; }
  bool is(Opcode operation) const { return kind == Kind::Operation && opcode == operation; }
  bool isVague() const { return sort == Sort::Vague || sort == Sort::VagueOutside; }
  bool isSymbol() const { return kind == Kind::Symbol; }
  /// Whether it is the start of one particular function or piece of memory.
  bool isAddress() const {
    return kind == Kind::Symbol ? sort == Sort::Fresh
                                : kind != Kind::Constant && kind != Kind::Operation;
  }

  friend bool operator==(const Term &, const Term &) = default;
  friend size_t hash_value(const Term &term);
};

/// Makes and keeps terms. Each is simplified as it is made, and equal terms have one id.
class Terms {
public:
  explicit Terms(unsigned pointerWidth) : addressWidth(pointerWidth) {}

  const Term &operator[](TermId id) const { return terms[id]; }
  unsigned pointerWidth() const { return addressWidth; }
  std::optional<uint64_t> constantOf(TermId id) const;

  TermId constant(unsigned width, uint64_t value);
  TermId truth(bool value) { return constant(1, value); }
  TermId symbol(Sort sort, unsigned width, uint32_t number);
  /// `kind` is Global, Function or Fixed.
  TermId address(Term::Kind kind, uint32_t index);
  /// Any binary operation of the model, or Offset. The operands have one width.
  TermId binary(Opcode opcode, TermId left, TermId right);
  /// Truncates or extends as needed.
  TermId resize(TermId id, unsigned width, bool isSigned);
  TermId select(TermId condition, TermId ifTrue, TermId ifFalse);
  TermId negation(TermId condition) { return binary(Opcode::Xor, condition, truth(true)); }
  TermId isNonZero(TermId id);
  TermId plus(TermId id, uint64_t amount);

  struct Sum {
    TermId base;
    int64_t offset = 0;
  };
  /// Splits off the constant that is added.
  Sum split(TermId id) const;
  /// A pointer without all that is added to it.
  TermId baseOf(TermId pointer) const;
  /// The address of the piece of memory that a pointer points into; none if that is not evident.
  TermId rootOf(TermId pointer) const;

  /// Whether the pointers evidently point into different pieces of memory.
  bool areInDifferentObjects(TermId first, TermId second) const;

  /// A pointer, given that it is not null, as when it is used. None stays none.
  TermId whenNonNull(TermId pointer);
  /// An integer before it was widened or narrowed.
  TermId withoutCasts(TermId id) const;

  /// Rebuilds a term with each symbol replaced.
  TermId rewrite(TermId id, llvm::function_ref<TermId(TermId symbol)> replace);
  bool anySymbol(TermId id, llvm::function_ref<bool(TermId symbol)> test) const;
  void forEachSymbol(TermId id, llvm::function_ref<void(TermId symbol)> visit) const;

  ValueSetId intern(ValueSet set) { return sets.intern(std::move(set)); }
  const ValueSet &operator[](ValueSetId id) const { return sets[id]; }

private:
  TermId leaf(Term::Kind kind, Sort sort, unsigned width, uint64_t value);
  TermId operation(Opcode opcode, unsigned width, std::array<TermId, 3> operands);
  TermId withConstant(Opcode opcode, TermId left, uint64_t right);
  TermId equal(TermId left, TermId right);
  TermId equalsConstant(TermId left, uint64_t right);
  TermId mapChoice(TermId choice, llvm::function_ref<TermId(TermId)> apply);
  bool isChoiceOfLeaves(TermId id) const;

  unsigned addressWidth;
  /// A search asks for the same few leaves all the time, and this is far quicker than `terms`.
  struct RecentLeaf {
    uint64_t value = 0;
    uint32_t type = 0;
    TermId id;
  };
  std::array<RecentLeaf, 256> recentLeaves;
  Interner<TermId, Term> terms;
  Interner<ValueSetId, ValueSet> sets;
};

} // namespace caretaker
