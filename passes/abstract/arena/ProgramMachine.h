#pragma once

#include "abstract/AppliedTests.h"
#include "abstract/BirthReach.h"
#include "abstract/FarCalls.h"
#include "abstract/FunctionSlice.h"
#include "abstract/ProgramArena.h"
#include "abstract/data/Data.h"
#include "abstract/data/Effects.h"
#include "abstract/data/Identity.h"
#include "abstract/data/Solver.h"
#include "abstract/data/Widening.h"
#include "support/PairMap.h"

#include <map>

namespace caretaker {

/// The implementation of `ProgramArena`. A state is a place of control with data. Each file of this
/// folder makes the moves of a few phases.
class ProgramMachine final : public ProgramArena {
public:
  ProgramMachine(Question question, Precision precision, Budget &budget, Solver *solver);

  StateId initial() override { return StateId(0); }
  void moves(StateId state, llvm::SmallVectorImpl<Move> &out) override;
  bool mayPop(StateId state) override;
  void pops(StateId state, SymbolId top, llvm::SmallVectorImpl<Move> &out) override;
  Player owner(StateId state) override;
  Priority priority(StateId) override { return 0; }
  const Step &step(LabelId label) const override { return steps[label]; }
  bool hasObject(StateId state) const override;
  const Slice &slice() const override { return sliced; }

private:
  using Flow = Behaviour::Flow;
  using ControlId = Id<struct ControlTag>;
  using DataId = Id<struct DataTag>;
  using AnswerId = Id<struct AnswerTag>;

  enum class Phase : uint8_t {
    Start,
    /// Runs constructor number `counter`, or after the last one the entry `call.callee`.
    Startup,
    /// Before a branch, call or return. Only `call.site` counts.
    At,
    /// Before any instruction. It is no state: the machine runs on to an At.
    Next,
    /// The next permission to try has the place `counter` in `offerOrder`.
    Offering,
    Deciding,
    /// The controller denies `call`, or inserts a function.
    Intervening,
    /// The controller lets `call` go ahead; if `counter` is 1, with a result that it chose.
    Calling,
    /// In the frame of a `call` whose body is not entered.
    Inside,
    /// In the frame from which unknown code calls back. See `Question::sharesCallbacks`.
    Outside,
    /// The frame is about to be popped.
    Leaving,
    /// A longjmp has reached the frame that stands at `call.site`.
    Jumping,
    Unwinding,
    /// Runs the exit handlers, then destructor number `counter`.
    Exiting,
    Ended,
  };

  struct Control {
    Phase phase = Phase::Start;
    Invocation call;
    uint32_t counter = 0;
    /// Around offers: a step that holds the outcome of the call's or the return's tests.
    LabelId tested;

    friend bool operator==(const Control &, const Control &) = default;
    friend llvm::hash_code hash_value(const Control &control) {
      return hashOf(control.phase, control.call, control.counter, control.tested);
    }
  };

  /// A stack symbol.
  struct Frame {
    Invocation call;
    ControlId resume;
    /// None if the body is not entered: the caller's data then stays in the state.
    DataId saved;
    /// For the phase Outside. It has no `call`.
    bool isOutside = false;

    friend bool operator==(const Frame &, const Frame &) = default;
    friend llvm::hash_code hash_value(const Frame &frame) {
      return hashOf(frame.call, frame.resume, frame.saved);
    }
  };

  /// What a call's own function may call back.
  struct Callbacks {
    std::vector<FunctionId> followed;
    /// Of the others, but for Returns.
    Endings endings;
  };

  /// A move in the making.
  struct Draft {
    Step step;
    Data data;
    /// On top of the step's own cost.
    uint32_t penalty = 0;
  };
  using Then = llvm::function_ref<void(Draft &&)>;

  // ProgramMachine.cpp: states and moves.
  void expand(Control control, const Data &data);
  void appendAnswer(AnswerId answer, llvm::SmallVectorImpl<Move> &out) const;
  void emit(Draft &&draft, Control target, SymbolId symbol = {});
  DataId keep(Data &&data, FunctionId function);
  unsigned levelOf(FunctionId function) const { return precision.levels.lookup(function); }
  static Control at(Phase phase, Site site) { return {phase, {site}}; }
  static Control after(Site site) {
    return at(Phase::Next, {site.function, nextInstruction(site.instruction)});
  }

  // Instructions.cpp: the code inside one function.
  bool runToStop(Data &data, Site &site);
  bool execute(Data &data, Site site);
  TermId compute(Data &data, Site site, llvm::MutableArrayRef<TermId> values);
  TermId load(Data &data, Site site);
  void noteEscape(Data &data, Site write, OperandTerms operand);
  void takeEdge(Data &data, Site jump, InstructionId target);
  void widenCells(Data &data, Site site);
  void dropDeadRegisters(Data &data, Site site);
  void branch(Site site, const Data &data);
  bool isConsistent(const Data &data, FunctionId function);
  void leave(Site site, Data data);
  TermId known(const Data &data, Operand operand);
  TermId valueOf(Data &data, FunctionId function, Operand operand);
  TermId unknown(Data &data, unsigned width, Sort sort = Sort::Free);
  TermId unknownResult(Data &data, Site site);

  // Calls.cpp: calls and returns.
  void callAt(Site site, const Data &data);
  void invoke(const Invocation &call, Control resume, Data data);
  void proceed(const Invocation &call, Control resume, Draft &&draft, bool isChosen = false);
  void loadArguments(const Invocation &call, Data &data);
  bool pushes(const Invocation &call);
  void passOver(const Invocation &call, Control resume, Draft draft);
  void enter(const Invocation &call, Control resume, Draft &&draft);
  void work(const Invocation &call, bool hasFrame, Data data, Then returned);
  bool makeResult(const Invocation &call, Data &data);
  void pop(bool isUnwinding, const Data &last, SymbolId top);
  void finish(Control resume, Draft &&draft, SymbolId popped = {});
  void deliver(const Invocation &call, Data &data);
  static void dropArguments(Cause cause, Data &data);

  // Callbacks.cpp: what body-less functions call.
  bool sharesCallbacks(Site site) const;
  const Callbacks &callbacksOf(const Invocation &call);
  llvm::ArrayRef<FunctionId> calleesBesideOutside(Site site);
  Data withoutWritesOf(Site call, Data data) const;
  void callBack(Control resume, const Data &data);
  void stayInside(Control control, const Data &data);
  void goOutside(Control inside, Data data);
  void stayOutside(Control control, const Data &data);

  // Tests.cpp: the patterns that a position matches.
  void forkOnTests(PositionKind kind, Draft &&draft, Then then, uint32_t firstCalleeSymbol = 0);
  bool excludeForbidden(const Invocation &call, PositionKind kind, Data &data);
  void forkOnBirth(PositionKind kind, Draft &&draft, uint32_t firstCalleeSymbol, Then then);
  void makeObject(Draft &draft, Slot slot, uint32_t firstCalleeSymbol);
  void forkOnIdentity(Slot slot, bool isNewObject, Draft &&draft, Then then);
  void forkOnCondition(const Pattern &pattern, Draft draft,
                       llvm::function_ref<void(Draft &&, bool)> then);
  TermId conditionOf(const Invocation &call, const Pattern &pattern, Data &data);
  TermId slotValue(const Invocation &call, Slot slot, Data &data);
  std::vector<Slot> slotsTested(const Invocation &call, PositionKind kind) const;

  // Offers.cpp: the controller's moves.
  bool hasOffer(const Invocation &call, bool isAfter) const;
  void startOffers(const Invocation &call, Data data);
  void offer(Control control, Data data);
  void decide(Control control, const Data &data);
  void intervene(Control control, Data data);

  // Lifetime.cpp: start-up, longjmp and exit.
  void takeUpObject(Data &data);
  void start();
  void startUp(Control control, Data data);
  void setJump(const Invocation &call, Data &data);
  void divert(const Invocation &call, Flow flow, bool hasFrame, Data data);
  void jump(Site site, const Data &data);
  void overshoot(Draft &&draft);
  void unwindThread(Site site, Data data);
  void noteCleanup(const Invocation &call, Data &data);
  InstructionId popCleanup(FunctionId function, Data &data);
  void registerHandlers(const Invocation &call, Data data, llvm::function_ref<void(Data)> then);
  void exit(Control control, Data data);
  void end(Data data);

  Question question;
  Precision precision;
  const ProgramIndex &index;
  const Pointers &pointers;
  Budget &budget;
  Solver *solver;
  Slice sliced;
  FarCalls farCalls{sliced};
  BirthReach births{sliced, farCalls};
  Terms terms;
  Memory memory;
  Widening widening;
  /// Indices into the question's permissions, in the order of their offers.
  std::vector<uint32_t> offerOrder;

  std::map<std::vector<Fact>, Solver::Answer> answers;
  std::map<Site, Callbacks> callbacksAt;
  std::map<Site, std::vector<FunctionId>> keptCallees;
  /// The first call that shares its callbacks. It stands for all of them.
  Site sharedSite;

  Interner<ControlId, Control> controls;
  /// How many states each place has.
  IdVector<ControlId, uint32_t> crowds;
  bool isLarge = question.isLarge();
  uint32_t crowdLimit = 0;
  uint32_t executedCount = 0;
  Interner<DataId, Data> dataSets;
  PairInterner<StateId, ControlId, DataId> states;
  Interner<SymbolId, Frame> frames;
  Interner<LabelId, Step> steps;

  /// Widening depends on what came before, so every answer is kept, as a range of `madeMoves`.
  std::vector<Move> madeMoves;
  IdVector<AnswerId, uint32_t> answerEnds;
  IdVector<StateId, AnswerId> movesOf;
  PairMap<SymbolId, AnswerId> popsOf;
};

} // namespace caretaker
