#include "verify/Z3Solver.h"

#include <llvm/ADT/DenseMap.h>

#include <dlfcn.h>
#include <z3.h>

namespace caretaker {
namespace {

/// Z3's own measure of work, for one question: about a second, and the same on every machine.
constexpr unsigned resourceLimit = 3'000'000;
/// What an answer costs in the steps of a `Budget`.
constexpr unsigned stepsPerQuestion = 1000;
constexpr unsigned workPerStep = 5;

// clang-format off
#define CARETAKER_Z3_FUNCTIONS(X)                                                                  \
  X(mk_config) X(del_config) X(mk_context) X(del_context) X(set_error_handler) X(mk_simple_solver) \
  X(solver_inc_ref) X(solver_dec_ref) X(mk_params) X(params_inc_ref) X(params_dec_ref)             \
  X(params_set_uint) X(solver_set_params) X(mk_string_symbol) X(mk_int_symbol) X(mk_const)         \
  X(mk_bv_sort) X(mk_bool_sort) X(mk_unsigned_int64) X(mk_eq) X(mk_not) X(mk_or) X(mk_ite)         \
  X(mk_implies) X(mk_distinct) X(mk_bvadd) X(mk_bvsub) X(mk_bvmul) X(mk_bvudiv) X(mk_bvsdiv)       \
  X(mk_bvurem) X(mk_bvsrem) X(mk_bvshl) X(mk_bvlshr) X(mk_bvashr) X(mk_bvand) X(mk_bvor)           \
  X(mk_bvxor) X(mk_bvult) X(mk_bvule) X(mk_bvslt) X(mk_zero_ext) X(mk_sign_ext) X(mk_extract)      \
  X(solver_assert) X(solver_check_assumptions) X(solver_get_unsat_core) X(ast_vector_size)         \
  X(ast_vector_get) X(solver_get_statistics) X(stats_size) X(stats_get_key) X(stats_get_uint_value)
// clang-format on

struct Library {
#define CARETAKER_DECLARE(name) decltype(&Z3_##name) name = nullptr;
  CARETAKER_Z3_FUNCTIONS(CARETAKER_DECLARE)
  bool isLoaded = false;

  Library() {
    void *handle = nullptr;
    for (const char *file : {"libz3.so.4", "libz3.so"})
      handle = handle ? handle : dlopen(file, RTLD_LAZY | RTLD_LOCAL);
    isLoaded = handle;
#define CARETAKER_RESOLVE(name)                                                                    \
  name = handle ? reinterpret_cast<decltype(name)>(dlsym(handle, "Z3_" #name)) : nullptr;          \
  isLoaded = isLoaded && name;
    CARETAKER_Z3_FUNCTIONS(CARETAKER_RESOLVE)
  }
};

const Library &library() {
  static const Library loaded;
  return loaded;
}

/// Turns the terms of one question into Z3's.
class Encoder {
public:
  Encoder(Z3_context context, const Terms &terms) : context(context), terms(terms) {}

  Z3_ast encode(Fact fact) {
    Z3_ast value = encode(fact.term);
    const ValueSet &values = terms[fact.values];
    llvm::SmallVector<Z3_ast> options;
    for (auto [first, last] : values.intervals()) {
      Z3_ast start = number(values.width(), first);
      options.push_back(first == last ? z3.mk_eq(context, value, start)
                                      : z3.mk_bvule(context, z3.mk_bvsub(context, value, start),
                                                    number(values.width(), last - first)));
    }
    return z3.mk_or(context, options.size(), options.data());
  }

  /// The addresses met so far differ from each other and from null.
  Z3_ast distinctAddresses() {
    addresses.push_back(number(terms.pointerWidth(), 0));
    return z3.mk_distinct(context, addresses.size(), addresses.data());
  }

private:
  Z3_ast number(unsigned width, uint64_t value) {
    return z3.mk_unsigned_int64(context, value, z3.mk_bv_sort(context, width));
  }
  Z3_ast bitOf(Z3_ast truth) { return z3.mk_ite(context, truth, number(1, 1), number(1, 0)); }

  Z3_ast encode(TermId id) {
    if (Z3_ast known = encoded.lookup(id))
      return known;
    const Term &term = terms[id];
    Z3_ast result = nullptr;
    if (term.kind == Term::Kind::Constant) {
      result = number(term.width, term.value);
    } else if (term.kind == Term::Kind::Operation) {
      result = operation(term);
    } else {
      result = z3.mk_const(context, z3.mk_int_symbol(context, variables++),
                           z3.mk_bv_sort(context, term.width));
      if (term.isAddress())
        addresses.push_back(result);
    }
    return encoded[id] = result;
  }

  Z3_ast operation(const Term &term) {
    Z3_ast first = encode(term.operands[0]);
    unsigned added = term.width - terms[term.operands[0]].width;
    Z3_ast second = term.operands[1] ? encode(term.operands[1]) : nullptr;
    switch (term.opcode) {
    case Opcode::ZeroExtend: return z3.mk_zero_ext(context, added, first);
    case Opcode::SignExtend: return z3.mk_sign_ext(context, added, first);
    case Opcode::Truncate: return z3.mk_extract(context, term.width - 1, 0, first);
    case Opcode::Select:
      return z3.mk_ite(context, z3.mk_eq(context, first, number(1, 1)), second,
                       encode(term.operands[2]));
    case Opcode::Equal: return bitOf(z3.mk_eq(context, first, second));
    case Opcode::UnsignedLess: return bitOf(z3.mk_bvult(context, first, second));
    case Opcode::SignedLess: return bitOf(z3.mk_bvslt(context, first, second));
    default: return arithmetic(term.opcode)(context, first, second);
    }
  }

  decltype(&Z3_mk_bvadd) arithmetic(Opcode opcode) const {
    switch (opcode) {
    case Opcode::Subtract: return z3.mk_bvsub;
    case Opcode::Multiply: return z3.mk_bvmul;
    case Opcode::UnsignedDivide: return z3.mk_bvudiv;
    case Opcode::SignedDivide: return z3.mk_bvsdiv;
    case Opcode::UnsignedRemainder: return z3.mk_bvurem;
    case Opcode::SignedRemainder: return z3.mk_bvsrem;
    case Opcode::ShiftLeft: return z3.mk_bvshl;
    case Opcode::UnsignedShiftRight: return z3.mk_bvlshr;
    case Opcode::SignedShiftRight: return z3.mk_bvashr;
    case Opcode::And: return z3.mk_bvand;
    case Opcode::Or: return z3.mk_bvor;
    case Opcode::Xor: return z3.mk_bvxor;
    default: return z3.mk_bvadd;
    }
  }

  const Library &z3 = library();
  Z3_context context;
  const Terms &terms;
  llvm::DenseMap<TermId, Z3_ast> encoded;
  llvm::SmallVector<Z3_ast> addresses;
  int variables = 0;
};

class Z3Solver final : public Solver {
public:
  ~Z3Solver() override {
    if (context)
      library().del_context(context);
  }

  Answer check(const Terms &terms, llvm::ArrayRef<Fact> facts, Budget &budget,
               std::vector<size_t> *core) override {
    const Library &z3 = library();
    if (!z3.isLoaded)
      return Answer::Undecided;
    Z3_solver solver = newSolver();
    Encoder encoder(context, terms);
    std::vector<Z3_ast> guards;
    for (Fact fact : facts) {
      Z3_ast claim = encoder.encode(fact);
      if (core) {
        guards.push_back(z3.mk_const(context, z3.mk_int_symbol(context, guards.size()),
                                     z3.mk_bool_sort(context)));
        claim = z3.mk_implies(context, guards.back(), claim);
      }
      z3.solver_assert(context, solver, claim);
    }
    z3.solver_assert(context, solver, encoder.distinctAddresses());

    Z3_lbool answer = z3.solver_check_assumptions(context, solver, guards.size(), guards.data());
    if (answer == Z3_L_FALSE && core) {
      Z3_ast_vector used = z3.solver_get_unsat_core(context, solver);
      for (unsigned i = 0; i < z3.ast_vector_size(context, used); ++i)
        core->push_back(llvm::find(guards, z3.ast_vector_get(context, used, i)) - guards.begin());
    }
    budget.spend(stepsPerQuestion + newWork(solver) / workPerStep);
    z3.solver_dec_ref(context, solver);
    return answer == Z3_L_TRUE    ? Answer::Satisfiable
           : answer == Z3_L_FALSE ? Answer::Contradictory
                                  : Answer::Undecided;
  }

private:
  Z3_solver newSolver() {
    const Library &z3 = library();
    if (!context) {
      Z3_config config = z3.mk_config();
      context = z3.mk_context(config);
      z3.del_config(config);
      z3.set_error_handler(context, nullptr);
    }
    Z3_solver solver = z3.mk_simple_solver(context);
    z3.solver_inc_ref(context, solver);
    Z3_params parameters = z3.mk_params(context);
    z3.params_inc_ref(context, parameters);
    z3.params_set_uint(context, parameters, z3.mk_string_symbol(context, "rlimit"), resourceLimit);
    z3.solver_set_params(context, solver, parameters);
    z3.params_dec_ref(context, parameters);
    return solver;
  }

  /// Since the last question.
  unsigned newWork(Z3_solver solver) {
    const Library &z3 = library();
    Z3_stats statistics = z3.solver_get_statistics(context, solver);
    unsigned before = work;
    for (unsigned i = 0; i < z3.stats_size(context, statistics); ++i)
      if (llvm::StringRef(z3.stats_get_key(context, statistics, i)) == "rlimit count")
        work = z3.stats_get_uint_value(context, statistics, i);
    return work - before;
  }

  Z3_context context = nullptr;
  unsigned work = 0;
};

} // namespace

bool isZ3Installed() { return library().isLoaded; }

std::unique_ptr<Solver> makeZ3Solver() { return std::make_unique<Z3Solver>(); }

} // namespace caretaker
